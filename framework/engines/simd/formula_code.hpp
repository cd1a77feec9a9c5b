#pragma once

#include <functional>
#include <vector>

#include "framework/codegen/builder.hpp"
#include "framework/engines/simd/program.hpp"

namespace seekbench {

// Writes a program's code into a block, a value at a time and only as far as it is asked for.
class FormulaCode {
 public:
  using Leaves = std::function<codegen::Lanes(const Node&)>;

  FormulaCode(const Program& program, Leaves leaves);

  codegen::Lanes operator[](std::size_t place);

 private:
  [[nodiscard]] bool fuses(std::size_t product, Op sum) const;
  codegen::Lanes write(const Node& node);

  const std::vector<Node>& code_;
  Leaves leaves_;
  std::vector<unsigned> users_;
  std::vector<codegen::Lanes> values_;
};

}  // namespace seekbench
