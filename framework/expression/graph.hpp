#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <tuple>
#include <unordered_map>
#include <vector>

#include "framework/expression/curve.hpp"
#include "framework/expression/op.hpp"

namespace seekbench {

using NodeId = std::size_t;

// The fastest-changing thing that a value depends on.
enum class Varies : std::uint8_t { kNever, kByScenario, kWithTime, kWithState };

struct Node {
  Op op = Op::kConstant;
  Varies varies = Varies::kNever;
  NodeId a = 0;  // first operand, or the index of a parameter or state
  NodeId b = 0;  // second operand; equal to `a` in a unary operation
  double value = 0;
};

class Graph;

// A formula in the scenario's values, the elapsed time s and the state: a handle into a Graph.
struct Expr {
  Graph* graph = nullptr;
  NodeId id = 0;

  [[nodiscard]] Node node() const;
  [[nodiscard]] Varies varies() const { return node().varies; }
  [[nodiscard]] bool is(double constant) const;
  [[nodiscard]] Expr a() const { return {graph, node().a}; }
  [[nodiscard]] Expr b() const { return {graph, node().b}; }
  bool operator==(const Expr&) const = default;
};

using Exprs = std::vector<Expr>;

// Holds each distinct formula once; operands always have lower ids than their users.
// Not thread-safe: formulas are built on one thread, then compiled into Tapes.
class Graph {
 public:
  Expr constant(double value);
  Expr parameter(std::size_t slot) { return intern({Op::kParameter, Varies::kByScenario, slot}); }
  Expr elapsed() { return intern({Op::kTime, Varies::kWithTime}); }
  Expr state(std::size_t index) { return intern({Op::kState, Varies::kWithState, index}); }
  Exprs states(std::size_t count);

  // A recorded curve, and one that each scenario brings, at a time.
  Expr recorded(Curve curve, Expr time);
  Expr found(std::size_t curve) {
    return make(Op::kFoundCurve, elapsed(), constant(CurveQuery{curve}.code()));
  }
  [[nodiscard]] const Curve& curve(std::size_t index) const { return curves_[index]; }

  // Folds constants and drops neutral operands.
  Expr make(Op op, Expr a, Expr b);

  [[nodiscard]] const Node& operator[](NodeId id) const { return nodes_[id]; }

  // Adds to the count of operations that vectors and matrices were written out into, and gives it.
  std::size_t count_expansion(std::size_t operations) { return expansion_ += operations; }

 private:
  using Key = std::tuple<Op, NodeId, NodeId, std::uint64_t>;
  struct KeyHash {
    std::size_t operator()(const Key& key) const;
  };

  Expr intern(const Node& node);
  Expr power(Expr base, double exponent);

  std::vector<Node> nodes_;
  std::vector<Curve> curves_;
  std::unordered_map<Key, NodeId, KeyHash> known_;
  std::size_t expansion_ = 0;
};

// Every node that the roots depend on, themselves included, operands first.
Exprs reachable(std::span<const Expr> roots);

bool depends_on(const Exprs& formulas, const Exprs& parts);
inline bool depends_on(Expr formula, const Exprs& parts) {
  return depends_on(Exprs{formula}, parts);
}
// The largest parts of the formulas that depend on time and not on the state.
Exprs time_signals_of(const Exprs& formulas);

inline Expr call(Op op, Expr a) { return a.graph->make(op, a, a); }
inline Expr call(Op op, Expr a, Expr b) { return a.graph->make(op, a, b); }
inline Expr call(Op op, Expr a, double b) { return call(op, a, a.graph->constant(b)); }

inline Expr operator-(Expr a) { return call(Op::kNeg, a); }
inline Expr operator+(Expr a, Expr b) { return call(Op::kAdd, a, b); }
inline Expr operator-(Expr a, Expr b) { return call(Op::kSub, a, b); }
inline Expr operator*(Expr a, Expr b) { return call(Op::kMul, a, b); }
inline Expr operator/(Expr a, Expr b) { return call(Op::kDiv, a, b); }
inline Expr operator+(Expr a, double b) { return call(Op::kAdd, a, b); }
inline Expr operator-(Expr a, double b) { return call(Op::kSub, a, b); }
inline Expr operator/(Expr a, double b) { return call(Op::kDiv, a, b); }
inline Expr operator+(double a, Expr b) { return b + a; }
inline Expr operator-(double a, Expr b) { return b.graph->constant(a) - b; }
inline Expr operator*(double a, Expr b) { return call(Op::kMul, b, a); }
inline Expr operator/(double a, Expr b) { return b.graph->constant(a) / b; }
inline Expr square(Expr a) { return a * a; }

Exprs concatenated(std::initializer_list<Exprs> parts);
Expr largest(const Exprs& terms);
Expr sum_of_squares(std::span<const Expr> terms);
inline Expr norm(std::span<const Expr> terms) { return call(Op::kSqrt, sum_of_squares(terms)); }
Exprs difference(std::span<const Expr> a, std::span<const Expr> b);

}  // namespace seekbench
