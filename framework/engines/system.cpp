#include "framework/engines/system.hpp"
#include <fmt/format.h>
#include <algorithm>
#include "framework/engines/closed_loop.hpp"
#include "framework/engines/pace.hpp"
#include "framework/support/input_error.hpp"

namespace seekbench {

System::System(const Problem& problem, const Controller& controller, Model model) {
  Graph& graph = *problem.cost.graph;
  const ClosedLoop loop = close_loop(problem, controller);
  const Exprs& derivatives = loop.states.derivative;
  states = derivatives.size();
  inputs = loop.input.size();
  known_speeds = loop.speed.size();
  digital = loop.sample_time.has_value();
  delayed = loop.delay.has_value();
  coasts = std::ranges::all_of(derivatives, [](Expr f) { return f.is(0); });

  Exprs speeds = derivatives;
  std::ranges::copy(loop.speed, speeds.begin());
  const Expr zero = graph.constant(0);
  const Expr squared_error = sum_of_squares(difference(loop.input, loop.optimum));
  const Exprs integrands{squared_error, square(loop.cost_gap), loop.effort};
  setup = Tape(concatenated(
      {loop.states.initial, {loop.sample_time.value_or(zero), loop.delay.value_or(zero)}}));
  dynamics = Tape(concatenated({derivatives, speeds, integrands}));
  after_sample = Tape(loop.after_sample);
  readout = Tape(concatenated(
      {loop.input, loop.optimum, {loop.cost, loop.optimal_cost, call(Op::kSqrt, squared_error)}}));
  kinks = KinkSet(loop.kinks, concatenated({derivatives, integrands}));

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

  Exprs time_signals;
  program = compile_program(derivatives, speeds, integrands, has_memory(), time_signals);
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
