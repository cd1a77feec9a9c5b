#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "analysis/theory/trials.hpp"

namespace seekbench {

// Narrows down where a verdict flips along one value. It asks for probes a round at a time, so that
// many searches can share the vector lanes.
class BoundarySearch {
 public:
  BoundarySearch(double low, double high) : low_(low), high_(high) {}

  // Empty once the bracket is tight.
  [[nodiscard]] std::vector<double> next_probes() const;
  void record(double value, Verdict verdict) { seen_[value] = verdict; }

  // The highest pair of conclusive probes that differ, with only inconclusive ones between them.
  // Where no probe fails, the highest place at which meeting the rate turns inconclusive.
  struct Bracket {
    double low = kNaN;
    double high = kNaN;
    bool passes_above = false;
    std::size_t flips = 0;  // more than one: the verdict is not monotone
  };
  [[nodiscard]] Bracket bracket() const;
  // "flips", "not_monotone", "turns_inconclusive", "always_meets", "never_meets" or "inconclusive".
  [[nodiscard]] std::string finding() const;

 private:
  [[nodiscard]] double between(double a, double b, double share) const;

  double low_;
  double high_;
  std::map<double, Verdict> seen_;
};

struct BoundaryQuery {
  std::string name;           // a value of the scenario, "omega" or "gain"
  std::vector<double> range;  // empty for 1/32 to 8 times each scenario's own value
  std::vector<std::size_t> controllers;
};

struct Boundary {
  std::size_t controller;
  std::uint64_t scenario;
  BoundarySearch search;
  double estimate;  // in closed form: the frequency ratio's zero, or the derived gain threshold
};

// A probe that is not run counts as inconclusive.
std::vector<Boundary> search_boundaries(const Experiment& experiment, const BoundaryQuery& query,
                                        TrialBudget& budget,
                                        const std::function<void(double)>& on_progress);

}  // namespace seekbench
