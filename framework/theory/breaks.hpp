#pragma once

#include <functional>
#include <span>
#include <vector>

#include "framework/expression/enclosure.hpp"
#include "framework/expression/tape.hpp"

// Where formulas in time stop being smooth. Their derivatives' formulas cannot tell: that of a step
// is zero.
namespace seekbench {

// One operation that can break, as a formula that switches when it does.
struct BreakSite {
  WatchedTape marker;
  bool brackets = false;  // it switches just before and just after, as a pole need not change sign
};

// Those that can make one of `continuous` jump, or one of `smooth` jump or kink.
std::vector<BreakSite> break_sites(const Exprs& continuous, const Exprs& smooth);

// Tells `examine` of times at which the site may break, each with a margin that clears it, until
// that returns true. Of many such times it takes a sample, from the horizon and a million more.
bool visit_breaks(const BreakSite& site, std::span<const double> scenario, double horizon,
                  const std::function<bool(double time, double margin)>& examine);

}  // namespace seekbench
