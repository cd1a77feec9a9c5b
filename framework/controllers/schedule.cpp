#include "framework/controllers/schedule.hpp"

#include "framework/expression/calculus.hpp"

namespace seekbench {
namespace {

// From `time` on the gains and the frequency eta' are constant. eta itself goes on: freezing it
// would stop the dither.
Schedule capped(const Schedule& free, Expr time) {
  const Expr s = time.graph->elapsed();
  const Expr held = call(Op::kMin, s, time);
  const auto hold = [&](Expr formula) { return substitute(formula, s, held); };
  const Expr eta = hold(free.eta) + hold(derivative(free.eta, s)) * (s - held);
  return {hold(free.nu), hold(free.phi), eta, hold(free.growth), time};
}

}  // namespace

Schedule constant_schedule(Graph& graph) {
  const Expr one = graph.constant(1);
  return {one, one, graph.elapsed(), one, std::nullopt};
}

Schedule asymptotic_schedule(Expr beta, Expr r, Expr m, std::optional<Expr> max_growth) {
  const Expr log_g = call(Op::kLog1p, beta * beta.graph->elapsed()) / r;
  const Schedule free{call(Op::kExp, m * log_g), call(Op::kExp, 2 * log_g),
                      call(Op::kExpm1, (r + 2) * log_g), call(Op::kExp, log_g), std::nullopt};
  if (!max_growth) return free;
  return capped(free, call(Op::kExpm1, r * call(Op::kLog, *max_growth)) / beta);
}

Schedule exponential_schedule(Expr lambda, Expr p, std::optional<Expr> max_growth) {
  const Expr log_g = lambda * lambda.graph->elapsed();
  const Schedule free{call(Op::kExp, p * log_g), call(Op::kExp, 2 * log_g),
                      call(Op::kExpm1, 2 * log_g), call(Op::kExp, log_g), std::nullopt};
  if (!max_growth) return free;
  return capped(free, call(Op::kLog, *max_growth) / lambda);
}

}  // namespace seekbench
