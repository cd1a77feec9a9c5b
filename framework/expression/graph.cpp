#include "framework/expression/graph.hpp"

#include <algorithm>
#include <bit>
#include <boost/container_hash/hash.hpp>
#include <cassert>
#include <optional>
#include <queue>

namespace seekbench {
namespace {

std::optional<Expr> without_neutral_operand(Op op, Expr a, Expr b) {
  switch (op) {
    case Op::kAdd:
      if (a.is(0)) return b;
      if (b.is(0)) return a;
      break;
    case Op::kSub:
      if (b.is(0)) return a;
      if (a.is(0)) return -b;
      if (a == b) return a.graph->constant(0);
      break;
    case Op::kMul:
      if (a.is(0) || b.is(1)) return a;
      if (b.is(0) || a.is(1)) return b;
      break;
    case Op::kDiv:
      if (a.is(0) || b.is(1)) return a;
      break;
    case Op::kIfPositive:
    case Op::kUnlessPositive:
      if (b.is(0)) return b;
      if (a.varies() != Varies::kNever || std::isnan(a.node().value)) break;
      return (a.node().value > 0) == (op == Op::kIfPositive) ? b : a.graph->constant(0);
    case Op::kNeg:
      if (a.node().op == Op::kNeg) return a.a();
      break;
    case Op::kSqrt:  // a kink that is named can be located
      if (a.node().op == Op::kMul && a.a() == a.b()) return call(Op::kAbs, a.a());
      break;
    default:
      break;
  }
  return std::nullopt;
}

// (x + c) - s becomes x - (s - c), and so on: the terms free of the state then make one signal.
std::optional<Expr> with_signals_gathered(Op op, Expr a, Expr b) {
  const auto of_state = [](Expr f) { return f.varies() == Varies::kWithState; };
  if (op == Op::kSub && b.varies() == Varies::kNever && !of_state(a)) return a + -b;
  if ((op != Op::kAdd && op != Op::kSub) || !of_state(a) || of_state(b)) return std::nullopt;
  const Op inner = a.node().op;
  if (inner == Op::kSub && !of_state(a.b())) {
    return a.a() - (op == Op::kSub ? a.b() + b : a.b() - b);
  }
  if (inner != Op::kAdd || of_state(a.a()) == of_state(a.b())) return std::nullopt;
  const auto [x, c] = of_state(a.a()) ? std::pair(a.a(), a.b()) : std::pair(a.b(), a.a());
  return op == Op::kSub ? x - (b - c) : x + (c + b);
}

bool is_sum_of_squares(Expr f) {
  const auto is_square = [](Expr g) {
    const Node node = g.node();
    return node.op == Op::kConstant ? node.value >= 0 : node.op == Op::kMul && node.a == node.b;
  };
  while (f.node().op == Op::kAdd && (is_square(f.a()) || is_square(f.b())))
    f = is_square(f.a()) ? f.b() : f.a();
  return is_square(f);
}

bool is_cheap_exponent(Expr exponent) {
  const Node node = exponent.node();
  return node.op == Op::kConstant && std::abs(node.value) <= 16 &&
         2 * node.value == std::floor(2 * node.value);
}

}  // namespace

Node Expr::node() const { return (*graph)[id]; }

bool Expr::is(double constant) const {
  return node().op == Op::kConstant && node().value == constant;
}

Expr Graph::constant(double value) { return intern({Op::kConstant, Varies::kNever, 0, 0, value}); }

Exprs Graph::states(std::size_t count) {
  Exprs all;
  for (std::size_t i = 0; i < count; ++i) all.push_back(state(i));
  return all;
}

Expr Graph::make(Op op, Expr a, Expr b) {
  assert(arity(op) > 0 && a.graph == this && b.graph == this);
  const Varies varies =
      std::max({a.varies(), b.varies(), reads_curve(op) ? Varies::kByScenario : Varies::kNever});
  if (varies == Varies::kNever) return constant(apply(op, a.node().value, b.node().value));
  if (const auto simpler = without_neutral_operand(op, a, b)) return *simpler;
  if (const auto gathered = with_signals_gathered(op, a, b)) return *gathered;
  if (op == Op::kPow && is_cheap_exponent(b)) return power(a, b.node().value);
  if ((op == Op::kAdd || op == Op::kMul) && b.id < a.id) std::swap(a, b);
  return intern({op, varies, a.id, b.id});
}

Expr Graph::recorded(Curve curve, Expr time) {
  curves_.push_back(std::move(curve));
  return call(Op::kCurve, time, CurveQuery{curves_.size() - 1}.code());
}

std::size_t Graph::KeyHash::operator()(const Key& key) const { return boost::hash_value(key); }

Expr Graph::intern(const Node& node) {
  const auto [entry, added] = known_.try_emplace(
      {node.op, node.a, node.b, std::bit_cast<std::uint64_t>(node.value)}, nodes_.size());
  if (added) nodes_.push_back(node);
  return {this, entry->second};
}

// Whole and half powers by products and a square root, which vectorise.
Expr Graph::power(Expr base, double exponent) {
  if (exponent < 0) return 1 / power(base, -exponent);
  if (exponent == 0) return constant(1);
  if (exponent != std::floor(exponent)) return power(base, exponent - 0.5) * call(Op::kSqrt, base);
  if (std::fmod(exponent, 2) == 1) return power(base, exponent - 1) * base;
  // The square of a norm is smooth at zero, and must be seen to be.
  if (base.node().op == Op::kSqrt && is_sum_of_squares(base.a()))
    return power(base.a(), exponent / 2);
  return square(power(base, exponent / 2));
}

Exprs reachable(std::span<const Expr> roots) {
  std::priority_queue<NodeId> open;
  for (const Expr root : roots) open.push(root.id);
  Exprs found;
  while (!open.empty()) {
    const Expr last{roots.front().graph, open.top()};
    while (!open.empty() && open.top() == last.id) open.pop();
    found.push_back(last);
    const Node node = last.node();
    if (arity(node.op) > 0) open.push(node.a);
    if (arity(node.op) > 1) open.push(node.b);
  }
  std::reverse(found.begin(), found.end());
  return found;
}

bool depends_on(const Exprs& formulas, const Exprs& parts) {
  const Exprs all = reachable(formulas);
  return std::ranges::any_of(
      parts, [&](Expr part) { return std::ranges::binary_search(all, part.id, {}, &Expr::id); });
}

Exprs time_signals_of(const Exprs& formulas) {
  Exprs signals = formulas;
  for (const Expr f : reachable(formulas)) {
    if (f.varies() == Varies::kWithState && arity(f.node().op) > 0)
      signals.insert(signals.end(), {f.a(), f.b()});
  }
  std::erase_if(signals, [](Expr f) { return f.varies() != Varies::kWithTime; });
  return signals;
}

Exprs concatenated(std::initializer_list<Exprs> parts) {
  Exprs all;
  for (const Exprs& part : parts) all.insert(all.end(), part.begin(), part.end());
  return all;
}

Expr largest(const Exprs& terms) {
  Expr most = terms.front();
  for (const Expr term : terms) most = term == most ? most : call(Op::kMax, most, term);
  return most;
}

Expr sum_of_squares(std::span<const Expr> terms) {
  Expr sum = terms.front().graph->constant(0);
  for (const Expr term : terms) sum = sum + square(term);
  return sum;
}

Exprs difference(std::span<const Expr> a, std::span<const Expr> b) {
  Exprs result;
  for (std::size_t i = 0; i < a.size(); ++i) result.push_back(a[i] - b[i]);
  return result;
}

}  // namespace seekbench
