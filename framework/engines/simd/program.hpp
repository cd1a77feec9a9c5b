#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "framework/expression/tape.hpp"

namespace seekbench {

// A stride is at most this many equal steps. Equal steps let the errors of a cycle cancel, where
// steps that follow the dither's phase would add up to a false drift.
inline constexpr std::size_t kStepsPerStride = 16;

// The value of a product by a reciprocal. It must be rounded before it is added to, or 1 - c / c
// could come out below zero.
inline constexpr double kWasQuotient = 1;

class KernelCache;

// The part of a system that must be computed at every stage. Its leaves are numbers, the states
// (then their past values, then the branches), the signals (Op::kTime), which depend on time alone
// and come from polynomials, and the constants of each scenario (Op::kParameter).
struct Program {
  std::vector<Node> code;  // operands first; a leaf's `a` says which of its kind it is
  std::size_t states = 0;
  std::size_t past_states = 0;
  std::size_t branches = 0;
  bool watched = false;                 // the states' ranges are kept, and on demand their paths
  std::size_t steps = kStepsPerStride;  // in a stride
  std::size_t signals = 0;
  Tape constants;
  // Places in the code.
  std::vector<std::size_t> derivatives;
  std::vector<std::size_t> speeds;
  std::vector<std::size_t> integrands;
  std::vector<std::size_t> probes;

  std::shared_ptr<KernelCache> kernels;  // made when they are first run
};

struct ProgramSource {
  Exprs derivatives;
  Exprs speeds;
  Exprs integrands;
  Exprs probes;  // sampled within each step, as the first integrand is
  bool reads_past = false;
  std::size_t branches = 0;
};

// Roughly the vector operations of one stage, with the signals and the Runge-Kutta sums.
double operations_per_stage(const Program& program);

// Also lists the signals that the program needs, in its order.
Program compile_program(const ProgramSource& source, Exprs& signals);

}  // namespace seekbench
