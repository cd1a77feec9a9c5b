#pragma once

#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include "framework/expression/graph.hpp"

namespace seekbench {

// The past values that a law's or a problem's formulas read. Each is a stand-in, numbered like a
// state, until the loop is wired.
class Delays {
 public:
  struct Entry {
    Expr source;  // a state or a stand-in
    Expr time;
  };

  // The formulas as they were a time ago; before the start, as they were then.
  Exprs delayed(const Exprs& formulas, Expr time);

  // Each different delay, once.
  [[nodiscard]] Exprs times() const;
  // Null unless the leaf is one of these stand-ins.
  [[nodiscard]] const Entry* find(Expr leaf) const;
  // Each stand-in replaced by its source: the formulas for states that are held still.
  [[nodiscard]] Exprs at_rest(const Exprs& formulas) const;

 private:
  static constexpr std::size_t kFirst = 2'000'000;

  std::vector<Entry> entries_;
  std::map<std::pair<NodeId, NodeId>, std::size_t> places_;
};

// The elapsed time so long ago, which stops at the start.
inline Expr time_before(Expr delay) { return call(Op::kMax, delay.graph->elapsed() - delay, 0); }

}  // namespace seekbench
