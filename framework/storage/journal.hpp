#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "framework/experiment/shard.hpp"
#include "framework/metrics/batch.hpp"
#include "framework/storage/piece.hpp"

namespace seekbench {

// What a work folder's pieces belong to.
struct Manifest {
  std::string experiment;
  std::string numerics;
  Shard shard;

  // Nothing if the folder has none. Throws InputError if it is damaged.
  static std::optional<Manifest> read(const std::filesystem::path& folder);
  [[nodiscard]] std::string json() const;
};

// A campaign's finished work, as immutable pieces in a folder. Not thread-safe.
class Journal {
 public:
  // Reads and checks every piece. It changes nothing, so it may look at a running campaign.
  Journal(std::filesystem::path folder, const Experiment& experiment, Manifest manifest,
          const std::function<void(double)>& on_progress);

  [[nodiscard]] const Manifest& manifest() const { return manifest_; }
  [[nodiscard]] std::uint64_t first() const { return first_; }
  [[nodiscard]] std::uint64_t end() const { return end_; }
  [[nodiscard]] bool has(std::uint64_t scenario, std::size_t part) const {
    return saved_[(scenario - first_) * layout_.parts + part];
  }
  [[nodiscard]] bool is_complete(std::uint64_t scenario) const;
  [[nodiscard]] std::uint64_t complete_scenarios() const;
  [[nodiscard]] std::uint64_t saved_runs() const { return saved_runs_; }
  [[nodiscard]] std::uint64_t all_runs() const { return (end_ - first_) * (layout_.parts - 1); }
  [[nodiscard]] const std::vector<std::filesystem::path>& damaged() const { return damaged_; }
  [[nodiscard]] std::string simd_targets() const {
    return join(Names(targets_.begin(), targets_.end()));
  }

  // On disk for good when it returns.
  void save(const Piece& piece);

  // Hands over the complete scenarios in order. False if a piece has since been damaged.
  bool replay(const std::function<void(const Batch&)>& take) const;

  static void erase(const std::filesystem::path& folder);

 private:
  struct Entry {
    std::filesystem::path file;
    std::uint64_t lowest;
    std::uint64_t highest;
  };

  void enter(const std::filesystem::path& file, const Piece& piece);
  bool fill(Batch& batch, const std::vector<std::uint64_t>& scenarios) const;

  std::filesystem::path folder_;
  RowLayout layout_;
  Manifest manifest_;
  std::uint64_t campaign_;
  std::uint64_t first_;
  std::uint64_t end_;
  std::vector<bool> saved_;
  std::uint64_t saved_runs_ = 0;
  std::vector<Entry> entries_;
  std::vector<std::filesystem::path> damaged_;
  std::set<std::string> targets_;
};

}  // namespace seekbench
