#include "analysis/theory/boundary.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "framework/forecast/assessment.hpp"
#include "framework/support/input_error.hpp"

namespace seekbench {
namespace {

constexpr int kScanPieces = 12;
constexpr int kHalvings = 5;

// How a value of the search is put into one scenario.
struct Knob {
  double own = kNaN;
  double estimate = kNaN;
  std::function<Overrides(double)> turn;
};

Knob knob_for(const Experiment& experiment, std::size_t c, const std::string& name,
              const Scenario& scenario) {
  const Controller& controller = experiment.controllers[c];
  const bool built_in =
      (name == "omega" || name == "gain") && std::ranges::count(experiment.parameters, name) == 0;
  if (!built_in) {
    const std::size_t slot = experiment.space->slot_named(name);
    return {scenario[slot], kNaN, [slot](double value) { return Overrides{{slot, value}}; }};
  }
  const Conditions conditions = assess(experiment, scenario)[c];
  // The gain is turned through alpha, since k would also shift the frequency.
  const Exprs& slots = name == "omega" ? controller.given_omega : controller.alpha;
  const double own = name == "omega" ? scenario[slot_of(slots[0])] : conditions.gain_product;
  return {own, name == "omega" ? conditions.omega_estimate : conditions.threshold_derived,
          [&slots, scenario, own](double value) { return scaled(slots, scenario, value / own); }};
}

}  // namespace

double BoundarySearch::between(double a, double b, double share) const {
  return low_ > 0 ? a * std::pow(b / a, share) : a + share * (b - a);
}

std::vector<double> BoundarySearch::next_probes() const {
  std::vector<double> probes;
  if (seen_.empty()) {
    for (int k = 0; k <= kScanPieces; ++k)
      probes.push_back(between(low_, high_, 1.0 * k / kScanPieces));
    return probes;
  }
  const Bracket now = bracket();
  if (std::isnan(now.low)) return probes;
  const auto width = [&](double a, double b) { return low_ > 0 ? std::log(b / a) : b - a; };
  const double finest = 1.01 * std::ldexp(width(low_, high_) / kScanPieces, -kHalvings);
  const auto halve = [&](double a, double b) {
    if (width(a, b) > finest) probes.push_back(between(a, b, 0.5));
  };
  // Inconclusive probes may lie inside, so each end is narrowed on its own.
  const double above_low = seen_.upper_bound(now.low)->first;
  halve(now.low, above_low);
  if (above_low < now.high) halve(std::prev(seen_.find(now.high))->first, now.high);
  return probes;
}

BoundarySearch::Bracket BoundarySearch::bracket() const {
  Bracket found;
  std::optional<std::pair<double, bool>> last;
  for (const auto& [value, verdict] : seen_) {
    if (!decides_the_rate(verdict)) continue;
    const bool passes = verdict == Verdict::kMeetsRate;
    if (last && last->second != passes) found = {last->first, value, passes, found.flips + 1};
    last = {value, passes};
  }
  for (auto probe = seen_.begin(); found.flips == 0 && probe != seen_.end(); ++probe) {
    const auto next = std::next(probe);
    const bool passes_above = next != seen_.end() && next->second == Verdict::kMeetsRate;
    if (next != seen_.end() && passes_above != (probe->second == Verdict::kMeetsRate))
      found = {probe->first, next->first, passes_above, 0};
  }
  return found;
}

std::string BoundarySearch::finding() const {
  if (const std::size_t flips = bracket().flips; flips > 0)
    return flips > 1 ? "not_monotone" : "flips";
  if (!std::isnan(bracket().low)) return "turns_inconclusive";
  for (const auto& probe : seen_) {
    if (decides_the_rate(probe.second)) return fails(probe.second) ? "never_meets" : "always_meets";
  }
  return "inconclusive";
}

std::vector<Boundary> search_boundaries(const Experiment& experiment, const BoundaryQuery& query,
                                        TrialBudget& budget,
                                        const std::function<void(double)>& on_progress) {
  std::vector<Boundary> all;
  for (const std::size_t c : query.controllers) {
    const std::size_t first = all.size();
    std::vector<Knob> knobs;
    for (std::uint64_t index = 0; index < experiment.scenarios; ++index) {
      const Knob& knob =
          knobs.emplace_back(knob_for(experiment, c, query.name, experiment.space->draw(index)));
      if (query.range.empty() && !(knob.own > 0)) {
        throw InputError(fmt::format("'{}' is {} in scenario {}; give --range", excerpt(query.name),
                                     knob.own, index));
      }
      all.push_back({c, index,
                     query.range.empty() ? BoundarySearch(knob.own / 32, knob.own * 8)
                                         : BoundarySearch(query.range[0], query.range[1]),
                     knob.estimate});
    }
    for (;;) {
      std::vector<Trial> trials;
      std::vector<double> values;
      for (std::uint64_t index = 0; index < experiment.scenarios; ++index) {
        for (const double value : all[first + index].search.next_probes()) {
          trials.push_back({index, knobs[index].turn(value), experiment.horizon});
          values.push_back(value);
        }
      }
      if (trials.empty()) break;
      const auto judged = judge_trials(experiment, c, trials, budget, on_progress);
      for (std::size_t i = 0; i < trials.size(); ++i)
        all[first + trials[i].scenario].search.record(values[i],
                                                      judged[i].value_or(Judgement()).verdict);
    }
  }
  return all;
}

}  // namespace seekbench
