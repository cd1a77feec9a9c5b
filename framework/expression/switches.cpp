#include "framework/expression/switches.hpp"

#include <unordered_map>

namespace seekbench {
namespace {

bool has_limited_domain(Op op) {
  return op == Op::kSqrt || op == Op::kPow || op == Op::kLog || op == Op::kLog1p ||
         op == Op::kLambertW || op == Op::kAsin || op == Op::kAcos || op == Op::kAcosh ||
         op == Op::kAtanh;
}

Expr on_branch(Op op, Expr branch, Expr a, Expr b) {
  if (op == Op::kAbs) return branch * a;
  if (op == Op::kSign || op == Op::kFloor) return branch;
  return call(Op::kIfPositive, branch, a) + call(Op::kUnlessPositive, branch, b);
}

}  // namespace

HeldFormulas hold_switches(const Exprs& formulas, std::size_t first_branch) {
  HeldFormulas held;
  std::unordered_map<NodeId, Expr> images;
  for (const Expr f : reachable(formulas)) {
    const Node node = f.node();
    Expr& image = images[f.id] = f;
    if (arity(node.op) == 0 || node.varies != Varies::kWithState) continue;
    const Expr a = images.at(node.a);
    const Expr b = images.at(node.b);
    if (is_switch(node.op)) {
      image = on_branch(node.op, f.graph->state(first_branch + held.switches.size()), a, b);
      held.switches.push_back(f);
    } else if (a != f.a() || b != f.b()) {
      image = call(node.op, a, b);
      // A step must get past a switch to find it, even where a held branch leaves the domain.
      if (has_limited_domain(node.op)) image = call(Op::kOrElse, image, f);
    }
  }
  for (const Expr f : formulas) held.formulas.push_back(images.at(f.id));
  return held;
}

}  // namespace seekbench
