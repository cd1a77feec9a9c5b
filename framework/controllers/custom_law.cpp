// A law typed as its states, their derivatives and the inputs, in y and t.

#include <fmt/format.h>
#include <algorithm>
#include "framework/controllers/controller_types.hpp"
#include "framework/expression/calculus.hpp"
#include "framework/support/input_error.hpp"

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
Exprs dither_angles(const Law& law) {
  Exprs angles = clock_angles(law.input);
  if (!angles.empty()) return angles;
  Exprs rates;
  for (const Expr f : reachable(law.input)) {
    if (f.node().op == Op::kState) rates.push_back(law.states.derivative[f.node().a]);
  }
  return clock_angles(rates);
}

// A typed law does not say what its dither is; its sines and cosines may.
void infer_dithers(Law& law, const Problem& problem, Graph& graph) {
  Exprs stand_ins = graph.states(law.states.names.size());
  for (std::size_t i = 0; i < problem.inputs(); ++i) stand_ins.push_back(applied_input(graph, i));
  const Exprs zeros(stand_ins.size(), graph.constant(0));
  for (const Expr f : reachable(formulas_of(law))) {
    if (is_sinusoid(f)) law.phases.push_back(substitute(f.a(), stand_ins, zeros));
  }
  Exprs frequencies{graph.constant(0)};
  Exprs angles{graph.constant(0)};
  for (const Expr angle : dither_angles(law)) {
    frequencies.push_back(call(Op::kAbs, derivative(angle, graph.elapsed())));
    angles.push_back(call(Op::kAbs, angle - at_start_time(angle)));
  }
  law.frequency.assign(problem.inputs(), largest(frequencies));
  law.cycles = largest(angles) / kTwoPi;
  law.inferred = true;
  law.offset_filtered = true;  // it may be; this only steers the forecast of work
}

// The kernel computes a cosine of turns itself, where any other signal of time would need a fresh
// polynomial every cycle. A reshaped dither stays a signal, so that its corners are found.
void write_dithers_in_turns(Law& law) {
  // Steps follow only what moves some state.
  const bool feeds_back = std::ranges::any_of(
      law.states.derivative, [](Expr f) { return depends_on(f, {reading(*f.graph)}); });
  Exprs sinusoids;
  Exprs in_turns;
  for (const Expr f : reachable(formulas_of(law))) {
    if (f.varies() != Varies::kWithTime) continue;
    const Op op = f.node().op;
    const bool keeps_shape =
        op == Op::kAdd || op == Op::kSub || op == Op::kMul || op == Op::kDiv || op == Op::kNeg;
    if (!keeps_shape && depends_on(f, sinusoids)) return;
    if (!is_sinusoid(f) || !feeds_back) continue;
    sinusoids.push_back(f);
    in_turns.push_back(call(Op::kCosTurns, f.a() / kTwoPi - (op == Op::kSin ? 0.25 : 0)));
  }
  for (Exprs* part : {&law.states.derivative, &law.input}) {
    for (Expr& f : *part) f = substitute(f, sinusoids, in_turns);
  }
}

Value read_inputs(const Field& field, const std::string& name, const Vocabulary& vocabulary,
                  NumberReader& reader) {
  return reader.value(field, field.is_list() ? name : item_name(name, 0), vocabulary);
}

}  // namespace

void read_custom_law(const Field& field, const Problem& problem, Controller& controller,
                     NumberReader& reader) {
  Graph& graph = reader.graph();
  if (reader.is_named("y")) {
    throw InputError(
        fmt::format("{}: 'y' is the measured cost here; rename the parameter 'y'", field.path()));
  }
  Vocabulary vocabulary;
  vocabulary.recorded = false;
  vocabulary.words.emplace("y", problem.maximize ? -reading(graph) : reading(graph));
  for (std::size_t i = 0; i < problem.inputs(); ++i)
    vocabulary.inputs.push_back(applied_input(graph, i));

  Law& law = controller.law;
  law.states = read_equations(field, controller.name + ".", 0, vocabulary, reader);
  law.states.initial = substitute(law.states.initial, vocabulary.inputs, problem.initial);

  const Field inputs = field.at("input");
  law.input = items_of(inputs, read_inputs(inputs, controller.name + ".input", vocabulary, reader),
                       {problem.inputs()}, ", one for each of the problem's inputs");
  if (depends_on(law.input, concatenated({vocabulary.inputs, {reading(graph)}}))) {
    inputs.refuse(
        "must not use y or an input, which depend on it at the same instant; pass them through a "
        "state");
  }
  infer_dithers(law, problem, graph);
  write_dithers_in_turns(law);
}

}  // namespace seekbench
