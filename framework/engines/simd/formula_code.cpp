#include "framework/engines/simd/formula_code.hpp"

#include <utility>

#include "framework/codegen/operations.hpp"

namespace seekbench {

FormulaCode::FormulaCode(const Program& program, Leaves leaves)
    : code_(program.code), leaves_(std::move(leaves)), users_(code_.size()) {
  for (const Node& node : code_) {
    if (arity(node.op) == 0) continue;
    ++users_[node.a];
    if (node.b != node.a) ++users_[node.b];
  }
}

codegen::Lanes FormulaCode::operator[](std::size_t place) {
  while (values_.size() <= place) values_.push_back(write(code_[values_.size()]));
  return values_[place];
}

// A product that is also used rounded would no longer cancel against itself. A square that is
// added cancels nothing.
bool FormulaCode::fuses(std::size_t product, Op sum) const {
  const Node& node = code_[product];
  return node.op == Op::kMul && node.value != kWasQuotient &&
         (users_[product] == 1 || (sum == Op::kAdd && node.a == node.b));
}

codegen::Lanes FormulaCode::write(const Node& node) {
  using codegen::Code;
  if (arity(node.op) == 0) return leaves_(node);
  const auto fused = [&](Code code, std::size_t product, std::size_t rest) {
    return codegen::make(code,
                         {values_[code_[product].a], values_[code_[product].b], values_[rest]});
  };
  const bool adds = node.op == Op::kAdd;
  if ((adds || node.op == Op::kSub) && node.a != node.b) {
    if (fuses(node.b, node.op))
      return fused(adds ? Code::kMulAdd : Code::kNegMulAdd, node.b, node.a);
    if (fuses(node.a, node.op)) return fused(adds ? Code::kMulAdd : Code::kMulSub, node.a, node.b);
  }
  return codegen::apply(node.op, values_[node.a], values_[node.b]);
}

}  // namespace seekbench
