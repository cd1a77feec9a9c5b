#pragma once

#include <cstddef>

#include "framework/engines/closed_loop.hpp"
#include "framework/engines/signal_fit.hpp"
#include "framework/engines/simd/program.hpp"
#include "framework/expression/tape.hpp"

namespace seekbench {

// What is integrated over time beside the state.
enum Integrand : std::size_t { kSquaredError, kSquaredCostGap, kEffort, kIntegrands };

// A closed loop, compiled for the engines. Immutable, so safe to share between threads.
struct System {
  explicit System(const ClosedLoop& loop);

  std::size_t states;
  std::size_t inputs;
  Tape setup;       // the initial state, then each kink's first time and period
  Tape dynamics;    // derivatives, speeds, integrands
  Tape readout;     // inputs, optimum, y, y*, error
  Tape pace;        // frequencies, phase speeds along the optimum, dither speeds; no state
  Tape clock;       // cycles; no state
  SignalSet shift;  // ClosedLoop::shift along the optimum
  Program program;
  SignalSet signals;
};

}  // namespace seekbench
