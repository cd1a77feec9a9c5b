#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "framework/expression/tape.hpp"

namespace seekbench {

// The kernel works on rows: one value for each of kLanes passes.
inline constexpr std::size_t kLanes = 32;

// A stride is at most this many equal steps. Equal steps let the errors of a cycle cancel, where
// steps that follow the dither's phase would add up to a false drift.
inline constexpr std::size_t kStepsPerStride = 16;

// Where a row starts in the workspace, in doubles.
using RowOffset = std::uint32_t;

enum class Form : std::uint8_t {
  kPlain,          // op(a, b)
  kMulAdd,         // a b + c
  kMulSub,         // a b - c
  kNegMulAdd,      // c - a b
  kSquaredGap,     // (a - b)^2
  kSquaredGapAdd,  // (a - b)^2 + c
  kDither,         // e f cos(2 pi (a b + c d))
};

struct Instruction {
  Form form = Form::kPlain;
  Op op = Op::kAdd;
  RowOffset out = 0;
  std::array<RowOffset, 6> in{};  // a to f
};

// The part of a system that must be computed at every stage, an operation at a time over rows.
// Rows hold, in order: the states, their past values, the branches, the signals (which depend on
// time alone and come from polynomials), the constants of each scenario, and intermediate values.
struct Program {
  std::vector<Instruction> code;
  std::size_t derivative_code = 0;  // this many instructions give the derivatives
  std::size_t measure_code = 0;     // this many the integrands too; the rest give the speeds
  std::size_t states = 0;
  std::size_t past_states = 0;
  std::size_t branches = 0;
  bool watched = false;                 // the states' ranges are kept, and on demand their paths
  std::size_t steps = kStepsPerStride;  // in a stride
  std::size_t signals = 0;
  std::size_t derivative_signals = 0;  // this many signals feed the derivatives
  std::size_t rows = 0;
  Tape constants;
  std::vector<RowOffset> derivatives;
  std::vector<RowOffset> speeds;
  std::vector<RowOffset> integrands;
  std::vector<RowOffset> probes;
};

struct ProgramSource {
  Exprs derivatives;
  Exprs speeds;
  Exprs integrands;
  Exprs probes;  // sampled within each step, as the first integrand is
  bool reads_past = false;
  std::size_t branches = 0;
};

// Also lists the signals that the program needs, in the order of their rows.
Program compile_program(const ProgramSource& source, Exprs& signals);

}  // namespace seekbench
