#include "framework/engines/closed_loop.hpp"
#include <algorithm>
#include "framework/expression/calculus.hpp"
#include "framework/expression/switches.hpp"

namespace seekbench {
namespace {

// Follows the signal round the loop: law, bounds, hold, lag, plant, cost, delay, noise, law.
class Wiring {
 public:
  Wiring(const Problem& problem, const Controller& controller)
      : problem_(problem), law_(controller.law), graph_(*problem.cost.graph), s_(graph_.elapsed()) {
    loop_.states = law_.states;
    loop_.sample_time = controller.sample_time;
    loop_.delay = problem.imperfections.delay;
    start_law();
    for (std::size_t i = 0; i < problem.inputs(); ++i) {
      commanded_.push_back(problem.imperfections.bounds.clamp(i, law_.input[i]));
    }
    loop_.input = commanded_;
    if (loop_.sample_time) add_holds();
    drive_plant();
    if (!loop_.sample_time && may_lose_the_dither()) add_gauge();
    loop_.reading_gain = graph_.constant(0);
    for (const Expr slope : law_.states.derivative) {
      const Expr gain = in_loop(derivative(slope, reading(graph_)), loop_.cost);
      loop_.reading_gain = loop_.reading_gain + call(Op::kAbs, gain);
    }
    const Expr measured = measure();
    if (loop_.sample_time) {
      step_law(*loop_.sample_time, measured);
    } else {
      feed_law(measured);
    }
  }

  [[nodiscard]] const ClosedLoop& loop() const { return loop_; }

 private:
  [[nodiscard]] Exprs law_states() const { return graph_.states(law_.states.names.size()); }
  [[nodiscard]] Exprs all_states() const { return graph_.states(loop_.states.names.size()); }
  [[nodiscard]] Expr at_start(Expr f) const {
    return at_start_time(substitute(f, all_states(), loop_.states.initial));
  }
  [[nodiscard]] Expr noise() const {
    return problem_.imperfections.noise ? problem_.imperfections.noise->signal : graph_.constant(0);
  }

  Expr add_state(const std::string& name, Expr initial) {
    loop_.states.names.push_back(name);
    loop_.states.initial.push_back(initial);
    loop_.states.derivative.push_back(graph_.constant(0));
    return all_states().back();
  }

  void start_law() {
    Exprs start;
    for (const Expr x : problem_.initial)
      start.push_back(problem_.imperfections.bounds.clamp(start.size(), x));
    start = concatenated({start, problem_.plant.initial});
    const Expr first =
        at_start_time(substitute(problem_.cost, graph_.states(start.size()), start) + noise());
    for (Expr& initial : loop_.states.initial)
      initial = substitute(initial, reading(graph_), first);
  }

  // The law's own states run a sample ahead; what is applied and shown is held beside them.
  void add_holds() {
    for (Expr& input : loop_.input) input = add_state("", at_start(input));
    loop_.measured = add_state("", graph_.constant(0));
    loop_.effort = add_state("", graph_.constant(0));
    for (const Expr state : law_states()) {
      loop_.states.derivative[state.node().a] = graph_.constant(0);
      const std::string name = std::exchange(loop_.states.names[state.node().a], "");
      if (!name.empty()) shown_.emplace_back(add_state(name, at_start(state)), state);
    }
  }

  void drive_plant() {
    Exprs driven = loop_.input;
    for (std::size_t i = 0; i < driven.size() && problem_.imperfections.lag; ++i) {
      driven[i] = add_state(item_name("lagged", i), at_start(driven[i]));
      loop_.states.derivative.back() = (loop_.input[i] - driven[i]) / *problem_.imperfections.lag;
    }
    const Equations& plant = problem_.plant;
    for (std::size_t k = 0; k < plant.names.size(); ++k)
      driven.push_back(add_state("plant." + plant.names[k], plant.initial[k]));
    const auto driven_by_law = [&](Expr f) {
      return substitute(f, graph_.states(driven.size()), driven);
    };
    for (std::size_t k = 0; k < plant.names.size(); ++k) {
      loop_.states.derivative[driven[problem_.inputs() + k].node().a] =
          driven_by_law(plant.derivative[k]);
    }
    loop_.optimum = problem_.optimum;
    loop_.cost = driven_by_law(problem_.cost);
    loop_.optimal_cost = problem_.at_optimum(problem_.cost);
    loop_.cost_gap =
        driven_by_law(state_part(problem_.cost)) - problem_.at_optimum(state_part(problem_.cost));
  }

  [[nodiscard]] bool may_lose_the_dither() const {
    const auto has_switch = [](const Exprs& formulas, Varies slowest) {
      return std::ranges::any_of(reachable(formulas), [&](Expr f) {
        return is_switch(f.node().op) && f.varies() >= slowest;
      });
    };
    const bool feeds_back = std::ranges::any_of(
        law_.states.derivative, [&](Expr f) { return depends_on(f, {reading(graph_)}); });
    return law_.speed.empty() &&
           (!feeds_back || has_switch(law_.states.derivative, Varies::kWithTime) ||
            has_switch(concatenated({loop_.input, problem_.plant.derivative, {loop_.cost}}),
                       Varies::kWithState));
  }

  void add_gauge() {
    loop_.gauge = add_state("", graph_.constant(0)).node().a;
    loop_.states.derivative.back() = sum_of_squares(difference(loop_.input, loop_.optimum));
  }

  // Before the start the cost is taken to have had its first value.
  Expr measure() {
    if (!loop_.delay) return loop_.cost + noise();
    const Expr delay = *loop_.delay;
    const Expr is_late = call(Op::kSign, delay);  // a scenario may draw no delay at all
    Exprs now = all_states();
    Exprs then;
    for (const Expr state : now)
      then.push_back(is_late * graph_.state(now.size() + then.size()) + (1 - is_late) * state);
    now.push_back(s_);
    then.push_back(call(Op::kMax, s_ - delay, 0));
    return substitute(loop_.cost, now, then) + noise();
  }

  [[nodiscard]] Expr in_loop(Expr of_law, Expr measured) const {
    Exprs stand_ins{reading(graph_)};
    for (std::size_t i = 0; i < commanded_.size(); ++i)
      stand_ins.push_back(applied_input(graph_, i));
    return substitute(of_law, stand_ins, concatenated({{measured}, commanded_}));
  }

  [[nodiscard]] Exprs law_slopes(Expr measured) const {
    Exprs slopes = law_.states.derivative;
    for (Expr& slope : slopes) slope = in_loop(slope, measured);
    return slopes;
  }

  void feed_law(Expr measured) {
    const Exprs slopes = law_slopes(measured);
    std::ranges::copy(slopes, loop_.states.derivative.begin());
    loop_.speed = law_.speed;
    loop_.measured = measured;
    loop_.effort =
        sum_of_squares(rates_along(commanded_, [&](Expr state) { return slopes[state.node().a]; }));
    // A root in the input has no slope at zero, which is no fault of the run.
    const auto is_root = [](Expr f) {
      return f.varies() >= Varies::kWithTime &&
             (f.node().op == Op::kSqrt || f.node().op == Op::kCbrt || f.node().op == Op::kPow);
    };
    if (std::ranges::any_of(reachable(law_.input), is_root))
      loop_.effort =
          call(Op::kOrElse, call(Op::kIfPositive, 1e200 - loop_.effort, loop_.effort), 0);
  }

  // The input that is due takes effect, the cost is read, and Euler's rule gives the next states.
  void step_law(Expr h, Expr measured) {
    measured = substitute(measured, loop_.input, commanded_);
    Exprs next = law_slopes(measured);
    for (std::size_t j = 0; j < next.size(); ++j) next[j] = graph_.state(j) + h * next[j];
    loop_.after_sample = all_states();
    const auto set = [&](Expr state, Expr value) { loop_.after_sample[state.node().a] = value; };
    std::ranges::copy(next, loop_.after_sample.begin());
    Exprs rates;
    for (std::size_t i = 0; i < commanded_.size(); ++i) {
      set(loop_.input[i], commanded_[i]);
      const Expr coming = substitute(commanded_[i], concatenated({law_states(), {s_}}),
                                     concatenated({next, {s_ + h}}));
      rates.push_back((coming - commanded_[i]) / h);
    }
    set(loop_.measured, measured);
    set(loop_.effort, sum_of_squares(rates));
    for (const auto& [held, state] : shown_) set(held, state);
  }

  const Problem& problem_;
  const Law& law_;
  Graph& graph_;
  Expr s_;
  Exprs commanded_;
  std::vector<std::pair<Expr, Expr>> shown_;
  ClosedLoop loop_;
};

}  // namespace

ClosedLoop close_loop(const Problem& problem, const Controller& controller) {
  return Wiring(problem, controller).loop();
}

}  // namespace seekbench
