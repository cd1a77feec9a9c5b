// Conservative advancement: an argument cannot reach an edge sooner than its distance over its
// largest slope, and must reach it by that distance over its least one. The two times close in on a
// root as Newton's method does, and never pass one.
#include "framework/expression/switch_scan.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace seekbench {
namespace {

// From the start of the span enclosed.
struct Arrival {
  double earliest = kInfinity;
  double latest = kInfinity;

  void include(double distance, Interval speed) {
    if (!(speed.high > 0)) return;
    earliest = std::fmin(earliest, distance / speed.high);
    if (speed.low > 0) latest = std::fmin(latest, distance / speed.low);
  }
  void include(const Switch& one) {
    const Interval cell = one.cell.widened(2 * one.slack());
    if (one.argument.range.high > one.cell.high)
      include(cell.high - one.argument.value, one.argument.slope);
    if (one.argument.range.low < one.cell.low)
      include(one.argument.value - cell.low, -one.argument.slope);
  }
};

double time_since_edge(const Switch& one) {
  const double time = (one.distance_to_edge() + one.slack()) / one.argument.slope.least_size();
  return std::isfinite(time) ? time : 0;
}

}  // namespace

Scan scan_for_switch(Enclosure& enclosure, const StatePath* path, Interval span,
                     double resolution) {
  constexpr int kMostRounds = 1000;
  // An argument that stays on an edge, such as the gap between two spellings of one formula, can
  // never be proved to stay inside. It is only sampled until it leaves.
  constexpr int kRoundsOnEdge = 8;
  const std::vector<Switch>& switches = enclosure.switches();
  std::vector<int> rounds_on_edge;
  Scan scan{span.low};
  double reach = span.width();
  for (int round = 0; round < kMostRounds && scan.end < span.high; ++round) {
    const double end = round == 0 ? span.high : std::min(scan.end + reach, span.high);
    reach = end - scan.end;
    enclosure.enclose({scan.end, end}, path);
    if (round == 0) scan.sharpness = enclosure.sharpness();
    Arrival arrival;
    for (std::size_t j = 0; j < switches.size(); ++j) {
      const Switch& one = switches[j];
      if (!one.is_watched() || one.stays()) continue;
      if (one.has_left()) {
        const double margin = 2 * resolution + std::min(time_since_edge(one), 1e9 * resolution);
        return {scan.end, true, std::max(span.low, scan.end - margin), scan.sharpness};
      }
      rounds_on_edge.resize(switches.size());
      rounds_on_edge[j] = one.distance_to_edge() <= one.slack() ? rounds_on_edge[j] + 1 : 0;
      if (rounds_on_edge[j] <= kRoundsOnEdge) arrival.include(one);
    }
    if (arrival.earliest >= reach) {
      scan.end = end;
      reach *= 4;
      continue;
    }
    scan.end = std::min(scan.end + std::max(arrival.earliest, resolution), span.high);
    reach = resolution + (arrival.latest < reach ? 1.01 * (arrival.latest - arrival.earliest)
                                                 : std::max(2 * arrival.earliest, reach / 4));
  }
  scan.before = scan.end;
  return scan;
}

}  // namespace seekbench
