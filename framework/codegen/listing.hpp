#pragma once

// A block as the interpreter reads it: code for a machine with one register, the accumulator, which
// spares a chain of operations its trips to memory.

#include <vector>

#include "framework/codegen/address.hpp"

namespace seekbench::codegen {

// The accumulator stands for operand a, and takes the result. kLoad, kLoadShared and kStore move it
// from or to the first address.
struct Line {
  Code code;
  Op op = Op::kConstant;
  std::uint8_t shift = 0;
  bool adds_product = false;    // in a multiply-add: a and c have changed places
  std::array<Address, 3> in{};  // b to d
};

// As wide as the accumulator gets.
struct alignas(64) ConstantRow : std::array<double, 32> {};

struct Listing {
  Listing(const Block& block, std::size_t row_length);

  std::vector<Line> lines;  // the last is a kConstant, which ends the listing
  std::vector<ConstantRow> constants{ConstantRow()};  // unused operands point to the first
  std::size_t lanes;
  std::size_t scratch = 0;  // in doubles
};

}  // namespace seekbench::codegen
