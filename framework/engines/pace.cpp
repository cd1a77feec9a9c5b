#include "framework/engines/pace.hpp"
#include "framework/expression/calculus.hpp"

namespace seekbench {
namespace {

// The rate of a formula in time and the reading, when the reading is the optimal cost.
Expr rate_at_optimum(const Problem& problem, Expr formula, Expr offset) {
  Graph& graph = *formula.graph;
  // Without a plant the inputs can be held, since the cost is flat in them there.
  const Expr cost = problem.plant.names.empty() ? problem.cost : problem.at_optimum(problem.cost);
  return problem.at_optimum(
      derivative(substitute(formula, reading(graph), cost - offset), graph.elapsed()));
}

// With the law's states held at their first values.
Exprs input_speeds(const Problem& problem, const Law& law) {
  if (!law.speed.empty()) return law.speed;
  Graph& graph = *problem.cost.graph;
  Exprs stand_ins{reading(graph)};
  for (std::size_t i = 0; i < problem.inputs(); ++i) stand_ins.push_back(applied_input(graph, i));
  const Exprs values = concatenated({{problem.at_optimum(problem.cost)}, problem.initial});
  const Exprs rates =
      rates_along(law.input, [&](Expr state) { return law.states.derivative[state.node().a]; });
  Exprs speeds =
      substitute(substitute(rates, graph.states(law.states.names.size()), law.states.initial),
                 stand_ins, values);
  for (Expr& speed : speeds) speed = call(Op::kAbs, speed);
  return speeds;
}

// The weights are rough ratios of measured times.
Expr stop_rate(const Imperfections& imperfections, const Controller& controller, Graph& graph) {
  Expr rate = imperfections.lag ? 0.2 / *imperfections.lag : graph.constant(0);
  if (controller.sample_time) return rate + 3 / *controller.sample_time;
  if (imperfections.noise) rate = rate + 20 / imperfections.noise->interval;
  if (const auto& delay = imperfections.delay)
    rate = rate + 3 * call(Op::kSign, *delay) / call(Op::kMax, *delay, 1e-300);
  return rate;
}

}  // namespace

Pace pace_of(const Problem& problem, const Controller& controller) {
  Graph& graph = *problem.cost.graph;
  const Law& law = controller.law;
  const Expr zero = graph.constant(0);
  const Expr offset = law.offset_filtered ? at_start_time(problem.at_optimum(problem.cost)) : zero;
  Pace pace{law.frequency,
            {},
            input_speeds(problem, law),
            zero,
            stop_rate(problem.imperfections, controller, graph),
            law.cycles,
            zero};
  for (const Expr phase : law.phases) {
    pace.phase_speed.push_back(rate_at_optimum(problem, phase, offset));
    Expr speed = call(Op::kAbs, pace.phase_speed.back());
    if (const auto& noise = problem.imperfections.noise) {
      const Expr gain = substitute(derivative(phase, reading(graph)), reading(graph), zero);
      speed = speed + call(Op::kAbs, gain) * noise->deviation / noise->interval;
    }
    if (law.inferred) speed = call(Op::kOrElse, speed, zero);  // as for log(y) where y is 0
    pace.busiest = call(Op::kMax, pace.busiest, speed);
  }
  if (law.offset_filtered) pace.phase_speed.assign(problem.inputs(), graph.constant(kNaN));
  if (const auto& schedule = controller.schedule) {
    const Expr feedback = rate_at_optimum(problem, schedule->phi * reading(graph), zero);
    pace.shift =
        (problem.maximize ? -feedback : feedback) / derivative(schedule->eta, graph.elapsed());
  }
  return pace;
}

}  // namespace seekbench
