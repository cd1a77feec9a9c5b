#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "analysis/data/reading.hpp"
#include "analysis/data/selection.hpp"
#include "framework/experiment/experiment.hpp"
#include "framework/metrics/metrics.hpp"
#include "framework/storage/result_file.hpp"

namespace seekbench {

enum class Ending : std::uint8_t {
  kFinished,
  kBelowPrecision,  // a success: its error became too small to resolve, and has an upper bound
  kFailed,
};

// One controller's runs, as all analysis must read them: which failed, which numbers are only
// bounds, how accurate the others are, and which runs repeat each other.
// It reads from the file as it is used, so the file must outlive it.
class ControllerRuns {
 public:
  ControllerRuns(const ResultFile& file, std::size_t controller);
  // A single run, from what measure() gave for it.
  ControllerRuns(const Experiment& experiment, std::size_t controller, const Scenario& scenario,
                 std::vector<double> measured);

  [[nodiscard]] std::size_t size() const { return facts_.size(); }
  [[nodiscard]] Ending ending(std::size_t row) const { return facts_[row].ending; }
  [[nodiscard]] std::size_t count(Ending ending) const;
  // Of the run's errors, as a share of them.
  [[nodiscard]] double accuracy(std::size_t row) const { return facts_[row].accuracy; }
  // The windows before precision ran out; all of them if it never did.
  [[nodiscard]] std::size_t resolved_windows(std::size_t row) const {
    return facts_[row].resolved_windows;
  }
  // Whether some settling times were not stored, and come from the windows.
  [[nodiscard]] bool has_coarse_times() const { return has_coarse_times_; }

  // `place` is the target's, for a metric by target. Not for a metric by window.
  [[nodiscard]] Readings readings(const std::string& metric, std::size_t place = 0) const;
  // rms_error, row after row: a bound after the resolved windows, and infinite for a failed run.
  [[nodiscard]] std::vector<double> window_errors() const;

 private:
  // A metric's values for `count` runs from the `first`.
  using Source = std::function<std::vector<double>(const std::string& metric, std::size_t first,
                                                   std::size_t count)>;

  struct Facts {
    Ending ending = Ending::kFailed;
    std::size_t resolved_windows = 0;
    std::size_t original = 0;
    double precision_end = kNaN;
    double bound = kNaN;       // on the error after precision_end
    double tail_bound = kNaN;  // larger if the tail began before that
    double accuracy = 0;
    double envelope = kNaN;  // the error in the last window
    double beta = 1;
    double rate = kNaN;
    double rate_r2 = kNaN;
    double order = kNaN;
    double order_r2 = kNaN;
    bool stores_bounds = false;
    bool has_all_cycles = true;
  };

  ControllerRuns(const Experiment& experiment, std::size_t controller, std::size_t count,
                 Source source, const ColumnSource& scenarios);
  [[nodiscard]] std::vector<double> column(const std::string& metric) const {
    return source_(metric, 0, size());
  }
  void read_windows(std::size_t first, std::size_t count);
  void judge_precision(Facts& run, double final_error, std::span<double> rms) const;
  void add_settling(const Facts& run, std::span<const double> rms, std::span<const double> times,
                    std::span<const double> cycles, std::span<const double> window_cycles);
  void find_repeats(const Controller& controller, const ColumnSource& scenarios);
  [[nodiscard]] Reading below_precision(const Facts& run, const std::string& metric,
                                        double stored) const;
  [[nodiscard]] double accuracy_of(const Facts& run, const std::string& metric, double value) const;

  const Experiment* experiment_;
  Source source_;
  std::vector<Facts> facts_;
  std::vector<double> times_;   // to each target, row after row
  std::vector<double> cycles_;  // likewise
  bool has_coarse_times_ = false;
};

// RMS over [0.8 end, end], from the RMS in windows of length 1.
double rms_before(std::span<const double> rms, double end);

// For each controller in turn.
std::vector<ControllerRuns> runs_of(const ResultFile& file);

}  // namespace seekbench
