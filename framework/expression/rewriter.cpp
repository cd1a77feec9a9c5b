#include "framework/expression/rewriter.hpp"

namespace seekbench {

Expr Rewriter::operator()(Expr formula) {
  for (Exprs open{formula}; !open.empty();) {
    const Expr f = open.back();
    const Node node = f.node();
    if (images_.contains(f.id)) {
      open.pop_back();
    } else if (arity(node.op) == 0) {
      replace(f, node.varies >= Varies::kWithTime ? image_(f) : f);
    } else if (!images_.contains(node.a) || !images_.contains(node.b)) {
      open.insert(open.end(), {f.b(), f.a()});
    } else {
      replace(f, call(node.op, images_.at(node.a), images_.at(node.b)));
    }
  }
  return images_.at(formula.id);
}

}  // namespace seekbench
