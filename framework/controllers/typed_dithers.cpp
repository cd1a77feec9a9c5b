#include "framework/controllers/typed_dithers.hpp"

#include <algorithm>
#include <set>

#include "framework/expression/calculus.hpp"
#include "framework/expression/switches.hpp"

namespace seekbench {
namespace {

Exprs formulas_of(const Law& law) { return concatenated({law.states.derivative, law.input}); }

bool is_sinusoid(Expr f) { return f.node().op == Op::kSin || f.node().op == Op::kCos; }

// The parts of the formulas' phases that advance with time alone.
Exprs clock_angles(const Exprs& formulas) {
  Exprs angles;
  for (const Expr f : reachable(formulas)) {
    if (!is_sinusoid(f)) continue;
    const Expr angle = state_free_part(f.a());
    if (angle.varies() == Varies::kWithTime) angles.push_back(angle);
  }
  return angles;
}

// The sinusoids nearest to the inputs are the dither; those further in only demodulate.
Exprs dithered_formulas(const Law& law) {
  if (!clock_angles(law.input).empty()) return law.input;
  Exprs rates;
  for (const Expr f : reachable(law.delays.at_rest(law.input))) {
    if (f.node().op == Op::kState && LawLeaf(law, f).kind == LawLeaf::kState)
      rates.push_back(law.states.derivative[f.node().a]);
  }
  return rates;
}

// Whether a switch may gate or reshape the sinusoids, or one is multiplied by itself.
bool hides_its_cycles(const Exprs& formulas) {
  return std::ranges::any_of(reachable(formulas), [](Expr f) {
    const bool squares = f.node().op == Op::kMul && f.a() == f.b() && is_sinusoid(f.a());
    return f.varies() >= Varies::kWithTime && (squares || is_switch(f.node().op));
  });
}

}  // namespace

void infer_dithers(Law& law, Graph& graph) {
  Rewriter in_time_and_cost([&](Expr leaf) {
    return leaf == graph.elapsed() || leaf == reading(graph) ? leaf : graph.constant(0);
  });
  for (const Expr f : reachable(formulas_of(law))) {
    if (is_sinusoid(f)) law.phases.push_back(in_time_and_cost(f.a()));
  }
  Exprs frequencies{graph.constant(0)};
  Exprs angles{graph.constant(0)};
  const Exprs dithered = dithered_formulas(law);
  law.hides_cycles = hides_its_cycles(dithered);
  for (const Expr angle : clock_angles(dithered)) {
    frequencies.push_back(call(Op::kAbs, derivative(angle, graph.elapsed())));
    angles.push_back(call(Op::kAbs, angle - at_start_time(angle)));
  }
  law.frequency.assign(law.input.size(), largest(frequencies));
  law.cycles = largest(angles) / kTwoPi;
  law.inferred = true;
  law.offset_filtered = true;  // it may be; this only steers the forecast of work
}

void write_dithers_in_turns(Law& law) {
  // Steps follow only what moves some state.
  if (!uses_a_reading(law, law.states.derivative)) return;
  Rewriter in_turns([](Expr leaf) { return leaf; });
  std::set<NodeId> dithered;
  for (const Expr f : reachable(formulas_of(law))) {
    if (f.varies() != Varies::kWithTime || arity(f.node().op) == 0) continue;
    const Op op = f.node().op;
    const bool keeps_shape =
        op == Op::kAdd || op == Op::kSub || op == Op::kMul || op == Op::kDiv || op == Op::kNeg;
    const bool takes_a_dither = dithered.contains(f.node().a) || dithered.contains(f.node().b);
    if (takes_a_dither && !keeps_shape) return;
    if (takes_a_dither || is_sinusoid(f)) dithered.insert(f.id);
    if (is_sinusoid(f))
      in_turns.replace(f, call(Op::kCosTurns, f.a() / kTwoPi - (op == Op::kSin ? 0.25 : 0)));
  }
  law.states.rewrite_flow(std::ref(in_turns));
  law.input = in_turns(law.input);
}

}  // namespace seekbench
