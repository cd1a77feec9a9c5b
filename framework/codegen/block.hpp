#pragma once

// Straight-line vector code, which the interpreter runs and the code generator translates. It reads
// and writes rows: a row holds one number for each lane, and every lane is computed alike.

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "framework/expression/op.hpp"

namespace seekbench::codegen {

// In the order of their operand counts, which operand_count() relies on.
// clang-format off
enum class Code : std::uint8_t {
  kConstant, kLoad,
  kLoadShared,  // one number for all lanes; its place counts numbers, not rows
  kStore, kCopy, kSqrt, kRound,
  kShiftLeft, kShiftRight,  // of the bits, by `number`
  kAdd, kSub, kMul, kDiv,
  kMin, kMax,  // b where either is NaN
  kAnd, kOr, kXor, kAddBits, kSubBits,
  kLibrary,    // op(a, b) by apply_to_rows()
  kMulAdd, kMulSub, kNegMulAdd,  // a b + c, a b - c, c - a b
  kIfLess, kIfEqual,             // c where a compares so with b, else d
  kPatch,                        // c where |d| < 2; in the other lanes, op(a, b) by the C library
};
// clang-format on

constexpr std::size_t operand_count(Code code) {
  if (code < Code::kStore) return 0;
  if (code < Code::kAdd) return 1;
  if (code < Code::kMulAdd) return 2;
  return code < Code::kIfLess ? 3 : 4;
}

constexpr bool is_commutative(Code code) {
  return code == Code::kAdd || code == Code::kMul || (code >= Code::kAnd && code <= Code::kAddBits);
}

// A block is called with this many pointers. Rows that it reaches through one are not reached
// through another.
inline constexpr std::uint8_t kPointers = 4;

struct Place {
  std::uint8_t pointer = 0;
  std::uint32_t row = 0;

  Place operator+(std::size_t rows) const {
    return {pointer, row + static_cast<std::uint32_t>(rows)};
  }
  bool operator==(const Place&) const = default;
};

struct Instruction {
  Code code = Code::kConstant;
  Op op = Op::kConstant;
  std::array<std::uint32_t, 4> in{};  // a to d, as places in the block
  Place place{};
  double number = 0;

  [[nodiscard]] std::span<const std::uint32_t> operands() const {
    return std::span(in).first(operand_count(code));
  }
};

// Operands come before their users. No row is written twice. A row that is written is read only by
// a kCopy before that, so a load can be put off or repeated.
struct Block {
  std::vector<Instruction> code;
  std::size_t lanes = 0;  // the first so many of each row
};

}  // namespace seekbench::codegen
