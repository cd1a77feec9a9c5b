#include "framework/engines/wiring/taps.hpp"

#include "framework/config/delays.hpp"

namespace seekbench {

const Tap* Taps::find(Expr leaf) const {
  const Node node = leaf.node();
  return node.op == Op::kState && node.a >= kFirst ? &taps_.at(node.a - kFirst) : nullptr;
}

Expr Taps::recalled(std::size_t state, Expr delay) {
  Graph& graph = *delay.graph;
  const auto [place, added] = places_.try_emplace({state, delay.id}, taps_.size());
  if (added) taps_.push_back({state, delay});
  const Expr is_late = call(Op::kSign, delay);  // a scenario may draw no delay at all
  return is_late * graph.state(kFirst + place->second) + (1 - is_late) * graph.state(state);
}

Expr Taps::earlier(Expr formula, Expr delay) {
  const auto image = [this, delay](Expr leaf) {
    if (leaf.node().op == Op::kTime) return time_before(delay);
    const Tap* tap = find(leaf);
    return tap != nullptr ? recalled(tap->state, tap->delay + delay)
                          : recalled(leaf.node().a, delay);
  };
  return by_delay_.try_emplace(delay.id, image).first->second(formula);
}

}  // namespace seekbench
