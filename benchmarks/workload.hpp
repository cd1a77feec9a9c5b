#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "framework/campaign/solve.hpp"

namespace seekbench::benchmarks {

// The inputs of one run at the workload's check times.
using Path = std::vector<Point>;

// An experiment of one controller, with tight solutions of a few scenarios to measure errors by.
class Workload {
 public:
  explicit Workload(const std::string& name);

  [[nodiscard]] const Experiment& experiment() const { return *experiment_; }
  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] const std::vector<Case>& sample() const { return sample_; }
  [[nodiscard]] const std::vector<double>& check_times() const { return check_times_; }
  [[nodiscard]] double sample_cycles() const { return sample_cycles_; }
  [[nodiscard]] double all_cycles() const { return all_cycles_; }

  // The largest gap to the tight solutions, as a share of the error envelope.
  [[nodiscard]] double error(const std::vector<Path>& paths) const;

  // The sample on the experiment's engine.
  [[nodiscard]] std::vector<Path> solve_sample(const Experiment& experiment) const;

 private:
  std::string text_;
  std::unique_ptr<Experiment> experiment_;
  std::vector<Case> sample_;
  std::vector<double> check_times_;
  std::vector<Path> truth_;
  std::vector<std::vector<double>> envelopes_;
  double sample_cycles_ = 0;
  double all_cycles_ = 0;
};

}  // namespace seekbench::benchmarks
