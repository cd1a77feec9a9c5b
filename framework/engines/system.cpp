#include "framework/engines/system.hpp"
#include <fmt/format.h>
#include <algorithm>
#include "framework/engines/closed_loop.hpp"
#include "framework/engines/pace.hpp"
#include "framework/expression/sharpness.hpp"
#include "framework/expression/switches.hpp"
#include "framework/support/input_error.hpp"

namespace seekbench {

namespace {

bool jumps(Expr f) { return is_jump(f.node().op); }

// The switches, in the order of their branches, and then all that can be sharp.
WatchedTape watch(const Exprs& formulas, Exprs watched) {
  for (const Expr f : reachable(formulas)) {
    if (f.varies() != Varies::kWithState || arity(f.node().op) == 0) continue;
    if (can_be_sharp(f.node(), f.b().node())) watched.push_back(f);
  }
  return {watched, Varies::kWithState};
}

std::vector<bool> jumps_in(const Exprs& derivatives, const Exprs& switches, const Tape& tape) {
  const Exprs parts = reachable(derivatives);
  std::vector<bool> found(tape.steps().size());
  for (std::size_t j = 0; j < switches.size(); ++j) {
    found[tape.outputs()[j]] =
        jumps(switches[j]) && std::ranges::binary_search(parts, switches[j].id, {}, &Expr::id);
  }
  return found;
}

}  // namespace

System::System(const Problem& problem, const Controller& controller, Model model) {
  Graph& graph = *problem.cost.graph;
  const ClosedLoop loop = close_loop(problem, controller);
  const Exprs& derivatives = loop.states.derivative;
  states = derivatives.size();
  inputs = loop.input.size();
  known_speeds = loop.speed.size();
  digital = loop.sample_time.has_value();
  delayed = loop.delay.has_value();
  infers_dither = controller.law.inferred;
  inputs_switch = !digital && std::ranges::any_of(reachable(loop.input), jumps);
  is_still = !problem.imperfections.noise &&
             std::ranges::none_of(concatenated({problem.plant.derivative, {problem.cost}}),
                                  [&](Expr f) { return depends_on(f, {graph.elapsed()}); });
  may_jump = std::ranges::any_of(reachable(Exprs{problem.cost}), [](Expr f) {
    return jumps(f) && f.varies() == Varies::kWithTime;
  });
  gauge = loop.gauge;
  if (is_still) reading_gain = Tape({&loop.reading_gain, 1});
  for (std::size_t i = 0; i < states; ++i) {
    if (derivatives[i].varies() == Varies::kWithState && i != gauge) coupled_states.push_back(i);
  }
  coasts = std::ranges::all_of(derivatives, [](Expr f) { return f.is(0); });

  Exprs speeds = derivatives;
  std::ranges::copy(loop.speed, speeds.begin());
  const Expr zero = graph.constant(0);
  const Expr squared_error = sum_of_squares(difference(loop.input, loop.optimum));
  const Exprs integrands{squared_error, square(loop.cost_gap), loop.effort};
  setup = Tape(concatenated(
      {loop.states.initial, {loop.sample_time.value_or(zero), loop.delay.value_or(zero)}}));
  after_sample = Tape(loop.after_sample);
  readout = Tape(concatenated(
      {loop.input, loop.optimum, {loop.cost, loop.optimal_cost, call(Op::kSqrt, squared_error)}}));

  Exprs extras{loop.measured};
  for (std::size_t i = 0; i < states; ++i) {
    if (loop.states.names[i].empty()) continue;
    shown.push_back(loop.states.names[i]);
    extras.push_back(graph.state(i));
  }
  details = Tape(extras);

  const Pace p = pace_of(problem, controller);
  pace = Tape(concatenated({p.frequency, p.phase_speed, p.input_speed, {p.busiest, p.stop_rate}}));
  clock = Tape({&p.cycles, 1});
  shift = SignalSet({p.shift});

  const Exprs all = concatenated({derivatives, speeds, integrands, loop.input});
  const HeldFormulas held = hold_switches(all, first_branch());
  dynamics = Tape(held.formulas);
  watched = watch(all, held.switches);
  branches = held.switches.size();
  breaks_flow = jumps_in(derivatives, held.switches, watched.tape);

  const auto part = [&](std::size_t first, std::size_t count) {
    const std::span found = std::span(held.formulas).subspan(first, count);
    return Exprs(found.begin(), found.end());
  };
  Exprs time_signals;
  program = compile_program({.derivatives = part(0, states),
                             .speeds = part(states, states),
                             .integrands = part(first_integrand(), kIntegrands),
                             .probes = part(first_input(), infers_dither ? inputs : 0),
                             .reads_past = has_memory(),
                             .branches = branches},
                            time_signals);
  program.watched = !watched.tape.outputs().empty();
  // Samples end a stride anyway, and the past must be recorded at every step.
  if (digital || delayed) program.steps = 1;
  signals = SignalSet(time_signals);

  const Names obstacles = obstacles_to_averaging(controller);
  if (model != Model::kFull && obstacles.empty())
    mean.emplace(problem, controller, model == Model::kAveraged);
  if (model == Model::kLieBracket && !mean) {
    throw InputError(
        fmt::format("engine: the Lie bracket system does not cover '{}', because of {}; use simd",
                    printable(controller.name), join(obstacles)));
  }
}

}  // namespace seekbench
