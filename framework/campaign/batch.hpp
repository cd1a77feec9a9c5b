#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "framework/campaign/solve.hpp"

namespace seekbench {

// Results for some scenarios, a row each: the scenario's number, its stored slots, then for each
// controller the values of run_metrics().
struct Batch {
  std::size_t width = 0;
  std::vector<double> values;

  [[nodiscard]] std::size_t rows() const { return values.size() / width; }
};

std::size_t row_width(const Experiment& experiment);

Batch run_batch(const Experiment& experiment, const std::vector<std::uint64_t>& indices,
                const SolveOptions& options = {});

}  // namespace seekbench
