#include "framework/config/delays.hpp"

#include <algorithm>

#include "framework/expression/calculus.hpp"
#include "framework/expression/value.hpp"

namespace seekbench {

Exprs Delays::delayed(const Exprs& formulas, Expr time) {
  if (time.is(0)) return formulas;
  afford(*time.graph, reachable(formulas).size());
  return map_leaves(formulas, [&](Expr leaf) {
    if (leaf.node().op == Op::kTime) return time_before(time);
    const auto [place, added] = places_.try_emplace({leaf.id, time.id}, entries_.size());
    if (added) entries_.push_back({leaf, time});
    return leaf.graph->state(kFirst + place->second);
  });
}

Exprs Delays::times() const {
  Exprs all;
  for (const Entry& entry : entries_) {
    if (std::ranges::count(all, entry.time) == 0) all.push_back(entry.time);
  }
  return all;
}

const Delays::Entry* Delays::find(Expr leaf) const {
  const Node node = leaf.node();
  return node.op == Op::kState && node.a >= kFirst ? &entries_.at(node.a - kFirst) : nullptr;
}

Exprs Delays::at_rest(const Exprs& formulas) const {
  if (entries_.empty()) return formulas;
  return map_leaves(formulas, [&](Expr leaf) {
    while (const Entry* entry = find(leaf)) leaf = entry->source;
    return leaf;
  });
}

}  // namespace seekbench
