#include "analysis/regression/comparison.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/statistics/rank_tests.hpp"

namespace seekbench {
namespace {

constexpr double kSignificance = 0.05;

Ruling ruling_on(const Change& change) {
  const double loss = change.loss.value;
  if (std::isnan(loss)) return Ruling::kInconclusive;
  if (change.p < kSignificance && std::abs(loss) > change.threshold)
    return loss > 0 ? Ruling::kRegressed : Ruling::kImproved;
  return loss > change.threshold || change.loss.high > change.widest ? Ruling::kInconclusive
                                                                     : Ruling::kUnchanged;
}

}  // namespace

void Comparison::rule() {
  std::vector<double> p;
  p.reserve(changes.size());
  for (const Change& change : changes) p.push_back(change.p);
  p = holm(p);
  for (std::size_t i = 0; i < changes.size(); ++i) {
    Change& change = changes[i];
    change.p = p[i];
    change.ruling = ruling_on(change);
    if (change.ruling == Ruling::kInconclusive && change.remark.empty())
      change.remark = "too much scatter";
  }
}

Ruling Comparison::ruling() const {
  if (changes.empty()) return Ruling::kInconclusive;
  Ruling found = Ruling::kUnchanged;
  for (const Change& change : changes) found = std::max(found, change.ruling);
  return found;
}

Estimate share_from_log(const Estimate& logarithm) {
  return {std::expm1(logarithm.value), std::expm1(logarithm.low), std::expm1(logarithm.high)};
}

}  // namespace seekbench
