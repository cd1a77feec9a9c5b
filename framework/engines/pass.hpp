#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "framework/engines/error_tracker.hpp"
#include "framework/engines/events/jumps.hpp"
#include "framework/engines/events/lookout.hpp"
#include "framework/engines/events/switching.hpp"
#include "framework/engines/feedback_timing.hpp"
#include "framework/engines/outside/exchange.hpp"
#include "framework/engines/run.hpp"
#include "framework/engines/scorer.hpp"
#include "framework/engines/swing_counter.hpp"
#include "framework/expression/signal_fit.hpp"
#include "framework/expression/tape.hpp"

namespace seekbench {

// One integration of a run, at one level of fineness. An engine takes the steps; this says where
// they must stop, and keeps the record.
class Pass {
 public:
  // `turn` counts the run's earlier passes.
  Pass(const Run& run, int level, std::size_t turn);
  Pass(const Pass&) = delete;  // its parts refer to each other
  Pass& operator=(const Pass&) = delete;

  // A pass that calls outside code begins only here. The line must last until it has ended.
  void connect(OutsideLine& line);
  // Back to how it was made.
  void start_again() noexcept;
  // If nothing moves between its samples, the second takes it to its end with no engine.
  [[nodiscard]] bool is_constant_in_a_hold() const;
  void add_up_holds();
  [[nodiscard]] bool has_beaten_optimum() const {
    return exchange_ && exchange_->has_beaten_optimum();
  }

  [[nodiscard]] const Run& run() const { return run_; }
  [[nodiscard]] int level() const { return level_; }
  [[nodiscard]] bool done() const { return done_ || time_ >= pause_; }
  [[nodiscard]] bool has_ended() const { return done_; }
  [[nodiscard]] double time() const { return time_; }
  [[nodiscard]] std::span<const double> state() const { return state_; }
  [[nodiscard]] const SignalFit& signals() const { return signals_; }
  [[nodiscard]] const Trace& trace() const { return trace_; }
  ErrorTracker& tracker() { return tracker_; }
  SwingCounter& swings() { return swings_; }
  Switching& switching() { return switching_; }
  Lookout& lookout() { return lookout_; }

  // The outputs of System::dynamics at a time within the next stride.
  std::span<const double> evaluate(double time, std::span<const double> state) {
    time = std::min(time, signals_.smooth_end());
    return switching_.evaluate(time, answered(time, state));
  }
  // The error in a state's derivative that rounding explains. No shorter step can remove it.
  [[nodiscard]] double noise(std::size_t state) const { return noise_[state]; }

  // Each level divides the error allowed in a step by 16.
  [[nodiscard]] double step_tolerance() const;
  // A short first step, from the dither's phase speed.
  [[nodiscard]] double first_step() const;
  // A stride below this is lost in the rounding of time.
  [[nodiscard]] double shortest_stride() const { return 1e-14 * run_.timeline->horizon(); }
  // Whatever else bounds a step is multiplied by this, which falls with the level.
  [[nodiscard]] double stride_share() const { return stride_share_; }
  // The latest time that the next stride may reach.
  [[nodiscard]] double horizon_of_stride() const;

  // If not, an engine may tell it at once of several strides that met no switch.
  [[nodiscard]] bool needs_every_stride() const {
    const System& system = *run_.system;
    return system.digital || system.delayed || !system.scores.empty() || !switching_.is_plain() ||
           lookout_.is_aiming();
  }

  // Switches that belong together are located an instant apart. In between, the branches may be a
  // mix that never occurs, so the error there is not tracked.
  [[nodiscard]] bool is_between_branches() const;

  // The next sample time, infinite when none is left. An engine reports the state there before it
  // advances past it.
  [[nodiscard]] double next_sample_time() const;
  [[nodiscard]] bool has_sample_before(double end) const {
    return next_sample_time() < std::min(end, lookout_.switch_time());
  }
  void add_sample(std::span<const double> state);

  // The taps' values at a time within the next stride.
  void recall(double time, std::span<double> past) { timing_.recall(time, past); }

  // An engine rejected a step for its error, which may be rounding.
  void note_rejection();
  void spend(double evaluations);
  // After a stride that the lookout has cleared, which may cut it back to a switch. Returns whether
  // the state or its derivatives may have jumped.
  bool advance(double time, std::span<const double> state, const Integrals& integrals);
  void stop(Outcome outcome);
  void run_out_of_precision();

  // From that time the pass looks done, until the pause is moved on.
  void pause_at(double time) { pause_ = time; }
  // The coming advance, to `end`, is by averaged dynamics.
  void note_averaging(double end, double neglect);

 private:
  void take_first_state();
  void begin();
  // Under a continuous law, an outside cost is asked anew at every point.
  std::span<const double> answered(double time, std::span<const double> state) {
    return exchange_ && !run_.system->digital ? with_answers(time, state) : state;
  }
  void renew_answers();
  [[nodiscard]] double fastest_speed() const;
  // The state, followed by any past values.
  std::span<const double> point_at(double time, std::span<const double> state);
  void read_out(Evaluator& tape);
  Evaluator& readout();

  // pass_events.cpp
  bool meet_events(bool past_jumps);
  bool fire_events();
  bool take_sample();
  void go_on_from_new_state();
  void watch_crests();
  std::vector<double> values_at(double time);
  bool signals_have_corner();
  void note_jumps(bool in_state, bool by_event);
  void watch_for_chatter();

  // pass_outside.cpp
  std::span<const double> with_answers(double time, std::span<const double> state);
  bool take_sample_with_code();

  void measure_noise();
  [[nodiscard]] bool has_diverged();
  void close_interval();
  void close_interval_before_jumps();
  bool shake_if_unresolved();
  void prepare_stride();

  Run run_;
  std::span<const double> given_scenario_;
  int level_;
  std::size_t turn_;
  double stride_share_;
  FeedbackTiming timing_;
  Switching switching_;
  Lookout lookout_;
  Jumps jumps_;
  Scorer scorer_;
  Evaluator inputs_;
  std::optional<Evaluator> readout_;  // these two are seldom needed
  std::optional<Evaluator> places_;
  SignalFit signals_;
  ErrorTracker tracker_;
  SwingCounter swings_;
  std::unique_ptr<Exchange> exchange_;
  bool done_ = false;
  double time_ = 0;
  double pause_ = kInfinity;
  std::vector<double> state_;
  std::vector<double> arrival_;   // the state before any events now
  std::vector<double> unjumped_;  // the state before the latest events, and their time
  double jump_time_ = -kInfinity;
  std::vector<double> before_;  // the dynamics just before an event
  std::vector<double> noise_;
  std::vector<double> scratch_;
  double next_noise_check_ = 0;
  std::vector<double> point_;
  std::vector<double> first_places_;
  double last_error_ = kNaN;  // at the end of an interval, where it was needed
  double error_offset_ = 0;   // see Trace::inputs
  double scale_;
  bool has_dither_scale_ = false;
  double least_squared_error_ = kInfinity;
  unsigned rejections_ = 0;
  unsigned switches_ = 0;
  double block_of_switches_start_ = 0;
  bool was_averaged_ = false;
  Integrals open_integrals_{};
  Trace trace_;
};

}  // namespace seekbench
