#include "framework/expression/calculus.hpp"

#include <unordered_map>

namespace seekbench {
namespace {

using Images = std::unordered_map<NodeId, Expr>;

// d f(a) / da for the unary operation that made `f`.
// clang-format off
Expr slope(Expr f) {
  const Expr a = f.a();
  switch (f.node().op) {
    case Op::kNeg: return f.graph->constant(-1);
    case Op::kAbs: return call(Op::kSign, a);
    case Op::kSqrt: return 0.5 / f;
    case Op::kCbrt: return 1 / (3 * square(f));
    case Op::kExp: return f;
    case Op::kExpm1: return call(Op::kExp, a);
    case Op::kLog: return 1 / a;
    case Op::kLog1p: return 1 / (1 + a);
    case Op::kErf: return 2 * std::numbers::inv_sqrtpi * call(Op::kExp, -square(a));
    case Op::kLambertW: return call(Op::kExp, -f) / (1 + f);
    case Op::kSin: return call(Op::kCos, a);
    case Op::kCos: return -call(Op::kSin, a);
    case Op::kTan: return 1 + square(f);
    case Op::kAsin: return 1 / call(Op::kSqrt, 1 - square(a));
    case Op::kAcos: return -1 / call(Op::kSqrt, 1 - square(a));
    case Op::kAtan: return 1 / (1 + square(a));
    case Op::kSinh: return call(Op::kCosh, a);
    case Op::kCosh: return call(Op::kSinh, a);
    case Op::kTanh: return 1 - square(f);
    case Op::kAsinh: return 1 / call(Op::kSqrt, square(a) + 1);
    case Op::kAcosh: return 1 / call(Op::kSqrt, square(a) - 1);
    case Op::kAtanh: return 1 / (1 - square(a));
    case Op::kCosTurns: return kTwoPi * call(Op::kCosTurns, a + 0.25);
    default: return f.graph->constant(0);  // sign and floor are flat
  }
}
// clang-format on

Expr chain_rule(Expr f, Expr da, Expr db) {
  const Expr a = f.a();
  const Expr b = f.b();
  switch (f.node().op) {
    case Op::kAdd:
      return da + db;
    case Op::kSub:
      return da - db;
    case Op::kMul:
      return da * b + a * db;
    case Op::kDiv:
      return (da - f * db) / b;
    case Op::kPow:
      return b * call(Op::kPow, a, b - 1) * da + f * call(Op::kLog, a) * db;
    case Op::kMin:
    case Op::kMax: {
      const Expr side = call(Op::kSign, f.node().op == Op::kMax ? a - b : b - a);
      return 0.5 * ((1 + side) * da + (1 - side) * db);
    }
    case Op::kNormal:
      return f.graph->constant(0);
    case Op::kIfPositive:
    case Op::kUnlessPositive:
      return call(f.node().op, a, db);
    case Op::kCurve:
    case Op::kFoundCurve:
      return call(f.node().op, a, b + 1) * da;  // the query for the next order
    case Op::kAtan2:
      return (b * da - a * db) / (square(a) + square(b));
    default:
      return slope(f) * da;
  }
}

// Forward differentiation, from the slopes of the leaves. What varies less than `slowest` has none.
Exprs differentiate(const Exprs& formulas, Varies slowest, const LeafMap& leaf_slope) {
  if (formulas.empty()) return {};
  const Expr zero = formulas[0].graph->constant(0);
  Images slopes;  // those that are not zero
  const auto slope_at = [&](NodeId id) {
    const auto found = slopes.find(id);
    return found == slopes.end() ? zero : found->second;
  };
  for (const Expr f : reachable(formulas)) {
    const Node node = f.node();
    if (node.varies < slowest) continue;
    if (arity(node.op) > 0 && !slopes.contains(node.a) && !slopes.contains(node.b)) continue;
    const Expr found =
        arity(node.op) == 0 ? leaf_slope(f) : chain_rule(f, slope_at(node.a), slope_at(node.b));
    if (!found.is(0)) slopes[f.id] = found;
  }
  Exprs found;
  for (const Expr f : formulas) found.push_back(slope_at(f.id));
  return found;
}

}  // namespace

Exprs derivative(const Exprs& formulas, Expr variable) {
  return differentiate(formulas, variable.varies(),
                       [&](Expr leaf) { return leaf.graph->constant(leaf == variable ? 1 : 0); });
}

Exprs rates_along(const Exprs& formulas, const LeafMap& rate) {
  return differentiate(formulas, Varies::kWithTime, [&](Expr leaf) {
    return leaf.node().op == Op::kTime ? leaf.graph->constant(1) : rate(leaf);
  });
}

Exprs substitute(const Exprs& formulas, std::span<const Expr> from, std::span<const Expr> to) {
  Rewriter rewrite([](Expr leaf) { return leaf; });
  for (std::size_t i = 0; i < from.size(); ++i) rewrite.replace(from[i], to[i]);
  return rewrite(formulas);
}

namespace {

// Follows sums, and products with what is free of the state, down to their terms.
Expr terms_of(Expr formula, bool with_state) {
  Images parts;
  const auto of_state = [](Expr f) { return f.varies() == Varies::kWithState; };
  for (const Expr f : reachable({&formula, 1})) {
    const Node node = f.node();
    Expr part = of_state(f) == with_state ? f : f.graph->constant(0);
    if (!of_state(f)) {
      parts[f.id] = part;
      continue;
    }
    if (node.op == Op::kAdd || node.op == Op::kSub || node.op == Op::kNeg) {
      part = call(node.op, parts.at(node.a), parts.at(node.b));
    } else if ((node.op == Op::kMul || node.op == Op::kDiv) && !of_state(f.b())) {
      part = call(node.op, parts.at(node.a), f.b());
    } else if (node.op == Op::kMul && !of_state(f.a())) {
      part = f.a() * parts.at(node.b);
    }
    parts[f.id] = part;
  }
  return parts.at(formula.id);
}

}  // namespace

Expr state_part(Expr formula) { return terms_of(formula, true); }
Expr state_free_part(Expr formula) { return terms_of(formula, false); }

}  // namespace seekbench
