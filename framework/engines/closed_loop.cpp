#include "framework/engines/closed_loop.hpp"

#include "framework/expression/calculus.hpp"

namespace seekbench {

ClosedLoop close_loop(const Problem& problem, const Controller& controller, double start_time) {
  Graph& graph = *problem.cost.graph;
  const Expr s = graph.elapsed();
  const Schedule& schedule = controller.schedule;
  ClosedLoop loop;
  loop.initial = problem.initial;
  loop.input = graph.states(problem.inputs());
  loop.optimum = problem.optimum;
  loop.cost = problem.cost;
  loop.optimal_cost = problem.at_optimum(problem.cost);
  loop.cost_gap = state_part(problem.cost) - problem.at_optimum(state_part(problem.cost));
  loop.kinks = problem.kinks;
  if (schedule.cap_time) loop.kinks.push_back({*schedule.cap_time, graph.constant(kInfinity)});

  const Expr feedback = schedule.phi * problem.cost;
  Expr fastest = controller.omega[0];
  for (std::size_t i = 0; i < problem.inputs(); ++i) {
    const Expr omega = controller.omega[i];
    const Expr gain = problem.maximize ? -controller.k[i] : controller.k[i];
    const Expr turns = omega / kTwoPi * (start_time + schedule.eta) + gain / kTwoPi * feedback;
    loop.speed.push_back(call(Op::kSqrt, controller.alpha[i] * omega) * schedule.nu);
    loop.derivative.push_back(loop.speed[i] * call(Op::kCosTurns, turns));
    loop.frequency.push_back(omega * derivative(schedule.eta, s));
    loop.phase_speed.push_back(loop.frequency[i] + gain * derivative(feedback, s));
    fastest = call(Op::kMax, fastest, omega);
  }
  loop.shift = derivative(schedule.phi * problem.objective(), s) / derivative(schedule.eta, s);
  loop.effort = sum_of_squares(loop.derivative);
  loop.cycles = fastest / kTwoPi * schedule.eta;
  return loop;
}

}  // namespace seekbench
