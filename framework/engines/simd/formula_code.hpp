#pragma once

#include <functional>
#include <vector>

#include "framework/codegen/builder.hpp"
#include "framework/engines/simd/program.hpp"

namespace seekbench {

// Writes a program's code into a block, a value at a time and only as far as it is asked for.
class FormulaCode {
 public:
  using Leaves = std::function<codegen::Value(const Node&)>;

  FormulaCode(const Program& program, Leaves leaves);

  codegen::Value operator[](std::size_t place);

 private:
  [[nodiscard]] bool fuses(std::size_t product, Op sum) const;
  codegen::Value write(const Node& node);

  const std::vector<Node>& code_;
  Leaves leaves_;
  std::vector<unsigned> users_;
  std::vector<codegen::Value> values_;
};

}  // namespace seekbench
