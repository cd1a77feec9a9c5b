#include "framework/problems/kinks.hpp"
#include <algorithm>

namespace seekbench {

KinkSet::KinkSet(const std::vector<Kinks>& named, const Exprs& formulas) {
  Exprs series;
  for (const Kinks& kinks : named) series.insert(series.end(), {kinks.first, kinks.period});
  periodic = Tape(series);
  Exprs distances;
  for (const Expr f : reachable(formulas)) {
    if (!reads_curve(f.node().op) || f.varies() != Varies::kWithTime) continue;
    const CurveQuery query{CurveQuery::from(f.b().node().value).curve, CurveQuery::kNextBreak};
    distances.push_back(call(f.node().op, f.a(), query.code()) - f.a());
  }
  breaks = Tape(distances);
}

double KinkFinder::next(double time, double margin, double horizon) {
  const double after = time + margin;
  double next = horizon;
  for (std::size_t i = 0; i < set_->periodic.outputs().size(); i += 2) {
    const double first = periodic_[i];
    const double period = periodic_[i + 1];
    const double passed = std::floor((after - first) / period) + 1;
    next = std::min(next, first > after ? first : first + passed * period);
  }
  breaks_.set_time(after);
  for (std::size_t i = 0; i < set_->breaks.outputs().size(); ++i)
    next = std::min(next, after + breaks_[i]);
  return std::max(next, std::min(after, horizon));
}

}  // namespace seekbench
