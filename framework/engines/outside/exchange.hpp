#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "framework/engines/feedback_timing.hpp"
#include "framework/engines/run.hpp"

namespace seekbench {

inline bool all_finite(std::span<const double> values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

enum class Party : std::uint8_t { kProblem, kLaw };

// A pass's way to outside code.
class OutsideLine {
 public:
  virtual ~OutsideLine() = default;

  // Waits for the answer. False if the code failed.
  virtual bool ask(Party party, double time, std::span<const double> question,
                   std::span<double> answer) = 0;
};

// When one pass calls outside code, and with what. The answers are put into the state.
class Exchange {
 public:
  // Asks a problem for its first answers. The run, the timing and the line must outlive it.
  Exchange(const Run& run, FeedbackTiming& timing, OutsideLine& line);

  // The run's, with those answers in their slots.
  [[nodiscard]] std::span<const double> scenario() const { return scenario_; }
  // Once there is one, nothing more is asked.
  [[nodiscard]] std::optional<Outcome> failure() const { return failure_; }
  [[nodiscard]] bool has_beaten_optimum() const { return has_beaten_optimum_; }

  // A digital law's first input need not be the problem's.
  void at_start(std::span<double> state);
  // For a digital law, in this order around FeedbackTiming's end_hold() and sample(). The first
  // says whether it changed the state.
  bool before_hold_ends(double time, std::span<double> state);
  void before_sample(double time, std::span<double> state);
  void after_sample(std::span<double> state);

  // For a continuous law: the state with the answers of that point, which includes any past values.
  // They may be NaN, since a step that is too long may leave the cost's domain.
  std::span<const double> answered(double time, std::span<const double> point);

 private:
  void ask(Party party, double time, std::span<double> answer);
  void pose(const Evaluator& tape);
  void ask_problem(Evaluator& inputs, double time, std::span<double> state);
  void ask_optimal_cost(double time, std::span<double> state);
  void ask_law(double time, std::span<double> state);
  [[nodiscard]] bool needs_cost_gap(double time) const;

  const Run& run_;
  const OutsideCalls& calls_;
  FeedbackTiming& timing_;
  OutsideLine& line_;
  std::vector<double> scenario_;
  Evaluator reading_;
  Evaluator inputs_;
  Evaluator applied_;
  Evaluator optimum_;
  double gap_from_;  // the time from which the cost at the optimum is needed
  std::vector<double> question_;
  std::vector<double> other_answers_;
  std::vector<double> answered_;
  double answered_time_ = kNaN;
  std::vector<double> answered_inputs_;
  std::optional<Outcome> failure_;
  bool has_beaten_optimum_ = false;
};

}  // namespace seekbench
