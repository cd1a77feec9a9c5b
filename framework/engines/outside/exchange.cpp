#include "framework/engines/outside/exchange.hpp"

#include <algorithm>
#include <cmath>

namespace seekbench {
namespace {

// Only the tail's cost gap is stored. A step or a hold that reaches into the tail begins before it.
double start_of_cost_gap(const Run& run, const FeedbackTiming& timing) {
  if (!run.sample_times.empty()) return 0;
  return run.timeline->start(run.timeline->first_of_tail() - 1) - timing.sample_time();
}

}  // namespace

Exchange::Exchange(const Run& run, FeedbackTiming& timing, OutsideLine& line)
    : run_(run),
      calls_(*run.system->outside),
      timing_(timing),
      line_(line),
      scenario_(run.scenario.begin(), run.scenario.end()),
      reading_(calls_.reading_tape, run.scenario),
      inputs_(calls_.inputs_tape, run.scenario),
      applied_(calls_.applied_tape, run.scenario),
      optimum_(calls_.optimum_tape, run.scenario),
      gap_from_(start_of_cost_gap(run, timing)),
      question_(run.system->inputs),
      other_answers_(calls_.answers) {
  if (!calls_.problem) return;
  const Evaluator start(calls_.start, run.scenario);
  for (std::size_t i = 0; i < question_.size(); ++i) question_[i] = start[question_.size() + i];
  ask(Party::kProblem, 0, other_answers_);
  if (!failure_ && !all_finite(other_answers_)) failure_ = Outcome::kNotFinite;
  for (std::size_t k = 0; k < calls_.first_slots.size(); ++k)
    scenario_[calls_.first_slots[k]] = other_answers_[k < calls_.answers ? k : 0];
}

// The code never sees a number that is not finite.
void Exchange::ask(Party party, double time, std::span<double> answer) {
  const auto question = std::span(question_).first(party == Party::kLaw ? 1 : question_.size());
  const bool can_ask = !failure_ && all_finite(question);
  if (can_ask && !line_.ask(party, calls_.start_time + time, question, answer))
    failure_ = Outcome::kCodeFailed;
  if (!can_ask || failure_) std::ranges::fill(answer, kNaN);
  if (run_.system->digital && !failure_ && !all_finite(answer)) failure_ = Outcome::kNotFinite;
}

void Exchange::pose(const Evaluator& tape) {
  for (std::size_t i = 0; i < question_.size(); ++i) question_[i] = tape[i];
}

void Exchange::ask_problem(Evaluator& inputs, double time, std::span<double> state) {
  timing_.read(inputs, state);
  pose(inputs);
  ask(Party::kProblem, time, state.subspan(calls_.first_answer, calls_.answers));
}

bool Exchange::needs_cost_gap(double time) const {
  return calls_.asks_optimal_cost && time >= gap_from_;
}

// Where it is not needed, the gap is left at zero.
void Exchange::ask_optimal_cost(double time, std::span<double> state) {
  if (!calls_.asks_optimal_cost) return;
  other_answers_[0] = state[calls_.first_answer];
  if (needs_cost_gap(time)) {
    optimum_.set_time(time);
    pose(optimum_);
    ask(Party::kProblem, time, other_answers_);
    const double best = other_answers_[0];
    const double margin =
        run_.tolerance * std::abs(scenario_[calls_.first_slots[0]] - best) + 1e-9 * std::abs(best);
    if (calls_.reading_sign * (best - state[calls_.first_answer]) > margin)
      has_beaten_optimum_ = true;
  }
  state[calls_.first_answer + calls_.answers] = other_answers_[0];
}

void Exchange::ask_law(double time, std::span<double> state) {
  timing_.read(reading_, state);
  question_[0] = calls_.reading_sign * reading_[0];
  ask(Party::kLaw, time, state.subspan(run_.system->inputs, run_.system->inputs));
}

void Exchange::at_start(std::span<double> state) {
  if (!run_.system->digital || !calls_.problem || calls_.problem->has_memory) return;
  ask_problem(calls_.follows_switch ? applied_ : inputs_, 0, state);
}

bool Exchange::before_hold_ends(double time, std::span<double> state) {
  const bool is_due = timing_.is_due(time);
  if (is_due && timing_.samples() == 0) return false;
  const bool is_read_later = !is_due && calls_.problem && timing_.is_read_later(time);
  if (is_read_later) {
    ask_problem(calls_.follows_switch ? applied_ : inputs_, time, state);
    ask_optimal_cost(time, state);
  }
  if (!is_due) return is_read_later;
  const double instant = timing_.next_instant();
  const bool reads_now = timing_.reads_at_end();
  if (calls_.problem && (reads_now || !calls_.follows_switch)) {
    // As for a formula, a reading at the end comes ahead of any jump in the cost at that instant.
    const bool is_early = reads_now && !calls_.problem->has_memory;
    ask_problem(inputs_, is_early ? (1 - 1e-13) * instant : instant, state);
  }
  if (calls_.law && reads_now) ask_law((timing_.samples() - 1) * timing_.sample_time(), state);
  return true;
}

void Exchange::before_sample(double time, std::span<double> state) {
  if (!timing_.is_due(time) || timing_.reads_at_end()) return;
  const double instant = timing_.next_instant();
  if (calls_.follows_switch) ask_problem(inputs_, instant, state);
  // A step at the horizon would take effect after it.
  if (calls_.law && instant < run_.timeline->horizon() - timing_.slack()) ask_law(instant, state);
}

void Exchange::after_sample(std::span<double> state) {
  if (!calls_.problem) return;
  const double instant = (timing_.samples() - 1) * timing_.sample_time();
  const bool is_used =
      calls_.scores_answers || needs_cost_gap(instant) || !run_.sample_times.empty();
  if (calls_.follows_switch && timing_.reads_at_end() && is_used)
    ask_problem(applied_, instant, state);
  ask_optimal_cost(instant, state);
}

std::span<const double> Exchange::answered(double time, std::span<const double> point) {
  inputs_.set_time(time);
  inputs_.set_state(point);
  pose(inputs_);
  const std::size_t first = calls_.first_answer;
  const std::size_t end = first + calls_.first_slots.size();
  answered_.resize(run_.system->states);
  std::copy_n(point.begin(), first, answered_.begin());
  std::ranges::copy(point.subspan(end, answered_.size() - end), answered_.data() + end);
  if (time == answered_time_ && question_ == answered_inputs_) return answered_;
  answered_time_ = time;
  answered_inputs_ = question_;
  ask(Party::kProblem, time, std::span(answered_).subspan(first, calls_.answers));
  ask_optimal_cost(time, answered_);
  return answered_;
}

}  // namespace seekbench
