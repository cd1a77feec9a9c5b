#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "framework/experiment/experiment.hpp"
#include "framework/solving/solve.hpp"

namespace seekbench {

// A scenario's results are one row of numbers, in parts. Part 0 is its number and its stored slots,
// and part 1 + c the metrics of controller c.
struct RowLayout {
  explicit RowLayout(const Experiment& experiment);

  [[nodiscard]] std::size_t offset(std::size_t part) const {
    return part == 0 ? 0 : scenario_width + (part - 1) * run_width;
  }
  [[nodiscard]] std::size_t width(std::size_t part) const {
    return part == 0 ? scenario_width : run_width;
  }
  [[nodiscard]] std::size_t width() const { return offset(parts); }

  // How many rows are held in memory at once.
  [[nodiscard]] std::size_t rows_at_once() const {
    return std::max<std::size_t>((std::size_t{1} << 22U) / width(), 1);
  }

  std::size_t parts;
  std::size_t scenario_width;
  std::size_t run_width = 0;
};

// The rows of some scenarios.
struct Batch {
  std::size_t width = 0;
  std::vector<double> values;

  [[nodiscard]] std::size_t rows() const { return values.size() / width; }
};

// A scenario to run.
struct Task {
  std::uint64_t scenario = 0;
  std::vector<bool> skipped = {};  // by controller; empty for none
};

// Given each part as it is finished, from any worker: the task's place, the part, its values.
using PartSink = std::function<void(std::size_t, std::size_t, std::span<const double>)>;

void run_tasks(const Experiment& experiment, const std::vector<Task>& tasks,
               const SolveOptions& options, const PartSink& sink);

Batch run_batch(const Experiment& experiment, const std::vector<std::uint64_t>& indices,
                const SolveOptions& options = {});

}  // namespace seekbench
