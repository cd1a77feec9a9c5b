#pragma once

#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include "framework/expression/rewriter.hpp"

namespace seekbench {

// A state, as it was a delay ago.
struct Tap {
  std::size_t state;
  Expr delay;
};

// The taps of a loop that is being wired. Each has a stand-in until the states are counted.
class Taps {
 public:
  // A formula of the loop as it was a delay ago; before the start, as it was then.
  Expr earlier(Expr formula, Expr delay);

  [[nodiscard]] const std::vector<Tap>& all() const { return taps_; }
  // Null unless the leaf is a tap's stand-in.
  [[nodiscard]] const Tap* find(Expr leaf) const;

 private:
  static constexpr std::size_t kFirst = 3'000'000;

  Expr recalled(std::size_t state, Expr delay);

  std::vector<Tap> taps_;
  std::map<std::pair<std::size_t, NodeId>, std::size_t> places_;
  std::map<NodeId, Rewriter> by_delay_;
};

}  // namespace seekbench
