#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "framework/engines/error_tracker.hpp"
#include "framework/engines/feedback_timing.hpp"
#include "framework/engines/outcome.hpp"
#include "framework/engines/system.hpp"
#include "framework/engines/timeline.hpp"
#include "framework/expression/signal_fit.hpp"
#include "framework/expression/tape.hpp"
#include "framework/problems/kinks.hpp"
#include "framework/support/linear_algebra.hpp"

namespace seekbench {

// One controller on one scenario. What it points to must outlive its passes.
struct Run {
  const System* system = nullptr;
  const Timeline* timeline = nullptr;
  std::span<const double> scenario;
  std::span<const double> targets;
  std::span<const double> sample_times;  // elapsed, rising; they never change the steps taken
  double tolerance = 1e-3;
  double divergence_radius = kInfinity;
  double evaluation_budget = kInfinity;  // for one pass
  double resolution = 0;                 // distances below this mean nothing
  Outcome when_spent = Outcome::kOutOfBudget;
  bool audited = false;

  // Whether an error of this size can be known to the tolerance, about these inputs.
  [[nodiscard]] bool resolves(double error, std::span<const double> inputs) const {
    return tolerance * error >= resolution + kEpsilon * length(inputs) + kSmallestDistance;
  }
};

using Integrals = std::array<double, kIntegrands>;

// What one pass found. The lists end where the pass did.
struct Trace {
  Outcome outcome = Outcome::kFinished;
  double end_time = 0;
  double evaluations = 0;
  std::vector<Integrals> integrals;          // over each interval
  std::vector<double> inputs;                // at each interval's end
  std::vector<std::vector<double>> samples;  // the state, and any past one, at each sample time
  double final_error = kNaN;
  double peak_error = kNaN;
  std::vector<double> settling_times;
  double precision_end = kNaN;  // when the error became too small to resolve
  double handover_time = kNaN;  // when averaging first began
  double averaged_time = 0;     // how long it was used in all
  double neglect = kNaN;        // the largest estimate of what it left out
};

// One integration of a run, at one level of fineness. An engine takes the steps; this says where
// they must stop, and keeps the record.
class Pass {
 public:
  Pass(const Run& run, int level);

  [[nodiscard]] const Run& run() const { return run_; }
  [[nodiscard]] int level() const { return level_; }
  [[nodiscard]] bool done() const { return done_ || time_ >= pause_; }
  [[nodiscard]] double time() const { return time_; }
  [[nodiscard]] std::span<const double> state() const { return state_; }
  [[nodiscard]] const SignalFit& signals() const { return signals_; }
  [[nodiscard]] const Trace& trace() const { return trace_; }
  ErrorTracker& tracker() { return tracker_; }

  // Each level divides the error allowed in a step by 16.
  [[nodiscard]] double step_tolerance() const;
  // A short first step, from the dither's phase speed.
  [[nodiscard]] double first_step() const;
  // A stride below this is lost in the rounding of time.
  [[nodiscard]] double shortest_stride() const { return 1e-14 * run_.timeline->horizon(); }
  // The latest time that the next stride may reach.
  [[nodiscard]] double horizon_of_stride() const;

  // The next sample time, infinite when none is left. An engine reports the state there before it
  // advances past it.
  [[nodiscard]] double next_sample_time() const;
  void add_sample(std::span<const double> state);

  // The states a delay before a time within the next stride.
  void recall(double time, std::span<double> past) { timing_.recall(time, past); }

  void spend(double evaluations);
  // Returns whether a digital controller then changed the state.
  bool advance(double time, std::span<const double> state, const Integrals& integrals);
  void stop(Outcome outcome);
  void run_out_of_precision();

  // From that time the pass looks done, until the pause is moved on.
  void pause_at(double time) { pause_ = time; }
  // The coming advance, to `end`, is by averaged dynamics.
  void note_averaging(double end, double neglect);

 private:
  void close_interval();
  void prepare_stride();

  Run run_;
  int level_;
  double stride_share_;
  KinkFinder kinks_;
  FeedbackTiming timing_;
  Evaluator readout_;
  SignalFit signals_;
  ErrorTracker tracker_;
  bool done_ = false;
  double time_ = 0;
  double pause_ = kInfinity;
  std::vector<double> state_;
  Integrals open_integrals_{};
  Trace trace_;
};

}  // namespace seekbench
