#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "framework/metrics/batch.hpp"
#include "framework/solving/solve.hpp"
#include "framework/storage/hdf5.hpp"

namespace seekbench {

// A result file, open for reading. A foreign, damaged or newer one throws InputError.
// Not thread-safe.
class ResultFile {
 public:
  explicit ResultFile(const std::string& path);

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] const Experiment& experiment() const { return *experiment_; }
  [[nodiscard]] std::string attribute(const std::string& name) const;
  [[nodiscard]] const std::vector<std::uint64_t>& indices() const { return indices_; }
  [[nodiscard]] std::size_t rows() const { return indices_.size(); }

  // Also for a literal, which has no column.
  [[nodiscard]] std::vector<double> slot_column(std::size_t slot) const;
  // Row after row, for a metric with an axis.
  [[nodiscard]] std::vector<double> run_column(std::size_t controller,
                                               const std::string& metric) const;
  [[nodiscard]] std::vector<double> run_rows(std::size_t controller, const std::string& metric,
                                             std::size_t first, std::size_t count) const;

  // Every row, in order, as it was written.
  void for_each_batch(const std::function<void(const Batch&)>& take) const;

  // A scenario's stored values, by slot. They outrank a fresh draw, which another C library may
  // round differently.
  [[nodiscard]] Overrides stored_values(std::uint64_t index) const;

 private:
  [[nodiscard]] std::vector<double> read(const std::string& dataset, std::size_t width,
                                         std::size_t first, std::size_t count) const;
  [[noreturn]] void refuse(const std::string& finding) const;

  std::string path_;
  std::unique_ptr<hdf5::Object> file_;
  std::unique_ptr<Experiment> experiment_;
  std::vector<std::uint64_t> indices_;
};

}  // namespace seekbench
