#include "framework/controllers/schedule.hpp"
#include "framework/expression/calculus.hpp"

namespace seekbench {
namespace {

constexpr int kScheduleSamples = 512;

}  // namespace

Schedule capped(const Schedule& free, Expr time) {
  const Expr s = time.graph->elapsed();
  const Expr held = call(Op::kMin, s, time);
  const auto hold = [&](Expr formula) { return substitute(formula, s, held); };
  const Expr eta = hold(free.eta) + hold(derivative(free.eta, s)) * (s - held);
  return {hold(free.nu), hold(free.phi), eta, time};
}

Schedule constant_schedule(Graph& graph) {
  return {graph.constant(1), graph.constant(1), graph.elapsed(), std::nullopt};
}

Schedule asymptotic_schedule(Expr beta, Expr r, Expr m) {
  const Expr log_g = call(Op::kLog1p, beta * beta.graph->elapsed()) / r;
  return {call(Op::kExp, m * log_g), call(Op::kExp, 2 * log_g), call(Op::kExpm1, (r + 2) * log_g),
          std::nullopt};
}

Schedule exponential_schedule(Expr lambda, Expr p) {
  const Expr log_g = lambda * lambda.graph->elapsed();
  return {call(Op::kExp, p * log_g), call(Op::kExp, 2 * log_g), call(Op::kExpm1, 2 * log_g),
          std::nullopt};
}

double first_time_at_cap(Evaluator tape, double horizon) {
  double before = 0;
  double eta = -kInfinity;
  const auto advance_to = [&](double time) {
    tape.set_time(time);
    if (!(tape[0] < 1 && tape[1] >= eta)) return false;
    before = time;
    eta = tape[1];
    return true;
  };
  for (int k = 0; k <= kScheduleSamples; ++k) {
    double after = horizon * k / kScheduleSamples;
    if (advance_to(after)) continue;
    while (after - before > 4 * kEpsilon * horizon) {
      const double middle = (before + after) / 2;
      if (!advance_to(middle)) after = middle;
    }
    break;
  }
  return before;
}

std::optional<double> first_fault_of_schedule(Evaluator tape, double horizon) {
  double eta = -kInfinity;
  for (int k = 0; k <= kScheduleSamples; ++k) {
    const double time = horizon * k / kScheduleSamples;
    tape.set_time(time);
    if (!(tape[0] > eta && std::isfinite(tape[0] + tape[1] + tape[2]))) return time;
    eta = tape[0];
  }
  return std::nullopt;
}

}  // namespace seekbench
