#include "framework/engines/system.hpp"

#include "framework/expression/calculus.hpp"

namespace seekbench {
namespace {

Exprs concatenated(std::initializer_list<Exprs> parts) {
  Exprs all;
  for (const Exprs& part : parts) all.insert(all.end(), part.begin(), part.end());
  return all;
}

}  // namespace

System::System(const ClosedLoop& loop) : states(loop.initial.size()), inputs(loop.input.size()) {
  Exprs kinks;
  for (const Kinks& series : loop.kinks) kinks.insert(kinks.end(), {series.first, series.period});
  setup = Tape(concatenated({loop.initial, kinks}));

  const Expr squared_error = sum_of_squares(difference(loop.input, loop.optimum));
  const Exprs integrands{squared_error, square(loop.cost_gap), loop.effort};
  dynamics = Tape(concatenated({loop.derivative, loop.speed, integrands}));
  readout = Tape(concatenated(
      {loop.input, loop.optimum, {loop.cost, loop.optimal_cost, call(Op::kSqrt, squared_error)}}));

  Exprs phase_speed;
  for (const Expr speed : loop.phase_speed) {
    phase_speed.push_back(substitute(speed, loop.input, loop.optimum));
  }
  pace = Tape(concatenated({loop.frequency, phase_speed, loop.speed}));
  clock = Tape({&loop.cycles, 1});
  shift = SignalSet({substitute(loop.shift, loop.input, loop.optimum)});

  Exprs time_signals;
  program = compile_program(loop.derivative, loop.speed, integrands, time_signals);
  signals = SignalSet(time_signals);
}

}  // namespace seekbench
