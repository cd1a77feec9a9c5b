#include "framework/engines/precision_floor.hpp"

#include <algorithm>
#include <cmath>

namespace seekbench {
namespace {

// The error is at most `bound` from interval `first` on.
Trace censored(const Run& run, Trace trace, std::size_t first, double bound) {
  const Timeline& timeline = *run.timeline;
  const std::size_t reached = trace.integrals.size();
  // An outside cost's gap is known only in the tail.
  const bool lacks_gap =
      run.system->outside && run.system->outside->problem && first <= timeline.first_of_tail();
  const double last_cost_gap = lacks_gap ? kNaN
                               : first == 0
                                   ? 0
                                   : trace.integrals[first - 1][kSquaredCostGap] /
                                         (timeline.end(first - 1) - timeline.start(first - 1));
  trace.integrals.resize(timeline.intervals());
  for (std::size_t i = first; i < timeline.intervals(); ++i) {
    const double span = timeline.end(i) - timeline.start(i);
    trace.integrals[i][kSquaredError] = bound * bound * span;
    trace.integrals[i][kSquaredCostGap] = last_cost_gap * span;
    if (i >= reached) trace.integrals[i][kEffort] = kNaN;
  }
  trace.precision_end = timeline.start(first);
  trace.final_error = bound;
  return trace;
}

void forget_targets_below(const Run& run, Trace& trace) {
  trace.settling_times.resize(run.targets.size(), kNaN);
  for (std::size_t j = 0; j < run.targets.size(); ++j) {
    if (run.targets[j] < trace.final_error) trace.settling_times[j] = kNaN;
  }
}

// Both passes reach the horizon, and end in the rounding of the inputs.
std::optional<Trace> at_input_floor(const Run& run, const Trace& fine,
                                    const std::vector<Gap>& gaps) {
  const auto is_lost = [&](const Gap& gap) {
    return gap.envelope < gap.least || !gap.is_within(run.tolerance);
  };
  const auto is_low = [&](const Gap& gap) {
    return kAgreementShare * run.tolerance * gap.rms <= gap.rounding || gap.is_below_precision();
  };
  std::size_t first = gaps.size();
  while (first > 0 && is_low(gaps[first - 1])) --first;
  const std::span low = std::span(gaps).subspan(first);
  if (std::ranges::none_of(low, is_lost)) return std::nullopt;
  if (gaps.back().is_below_precision()) {
    for (first = gaps.size(); first > 0 && gaps[first - 1].is_below_precision();) --first;
  } else {
    while (!is_lost(gaps[first])) ++first;
  }
  double bound = 0;
  for (const Gap& gap : std::span(gaps).subspan(first))
    bound = std::max({bound, gap.least, gap.rms + gap.size});
  return censored(run, fine, first, bound);
}

// Whether the error had fallen until the inputs' rounding, or the cost's, hid the way on.
bool is_rounding_to_blame(const Run& run, const Trace& fine, const std::vector<Gap>& gaps,
                          std::size_t last) {
  const Timeline& timeline = *run.timeline;
  const Gap& gap = gaps[last];
  if (gap.is_below_precision()) return true;
  const double cost_gap = std::sqrt(fine.integrals[last][kSquaredCostGap] /
                                    (timeline.end(last) - timeline.start(last)));
  const bool is_falling = last < 2 || gap.rms < gaps[last * 3 / 4].rms / 2;
  return is_falling && fine.cost_rounding[last] > 0 &&
         (run.tolerance * gap.rms < 100 * gap.rounding ||
          run.tolerance * cost_gap < 100 * fine.cost_rounding[last]);
}

// Whether a pass's error is at most `level` in all that it reached from interval `first` on.
bool keeps_below(const Timeline& timeline, const Trace& trace, std::size_t first, double level) {
  for (std::size_t i = first; i < trace.integrals.size(); ++i) {
    const double span = timeline.end(i) - timeline.start(i);
    if (!(trace.integrals[i][kSquaredError] <= level * level * span)) return false;
  }
  return trace.outcome != Outcome::kDiverged;
}

// An error that rises again is put down to rounding only if the law had come to magnify it greatly,
// as one does that divides by a fading dither. Any other rise may be the law's own.
bool stays_or_magnifies(const Timeline& timeline, const Trace& coarse, const Trace& fine,
                        const std::vector<Gap>& gaps, std::size_t last) {
  constexpr double kGreatly = 1000;
  const double level = 10 * std::max(gaps[last].rms, gaps[last].least);
  // It must be seen to stay up to the horizon: past the end of the finer pass, by the coarser.
  const bool stays = keeps_below(timeline, fine, last, level) &&
                     (fine.outcome == Outcome::kFinished ||
                      (coarse.outcome == Outcome::kFinished &&
                       keeps_below(timeline, coarse, fine.integrals.size(), level)));
  if (stays || last < 2 * kGainSamples) return stays;
  const std::span gains = std::span(fine.reading_gain).first(last + 1);
  return std::ranges::max(gains.last(kGainSamples)) >
         kGreatly * std::ranges::max(gains.first(kGainSamples));
}

}  // namespace

std::size_t agreed_intervals(const Run& run, const std::vector<Gap>& gaps) {
  const auto first_off = std::ranges::find_if_not(
      gaps, [&](const Gap& gap) { return gap.is_within_rounding(run.tolerance); });
  return static_cast<std::size_t>(first_off - gaps.begin());
}

std::optional<Trace> censored_at_floor(const Run& run, const Trace& coarse, const Trace& fine,
                                       const std::vector<Gap>& gaps, bool is_final) {
  std::size_t agreed = agreed_intervals(run, gaps);
  std::optional<Trace> trace;
  if (agreed == run.timeline->intervals()) {
    trace = at_input_floor(run, fine, gaps);
  } else if (agreed == 0) {
    return std::nullopt;
  } else if (agreed == gaps.size() && !std::isnan(fine.precision_end + coarse.precision_end)) {
    // Averaging stopped at the floor. Its gains only grow, so the error stays there.
    if (run.system->may_jump) return std::nullopt;
    const Gap& last = gaps.back();
    trace = censored(run, fine, agreed, std::max(last.rms, last.least));
  } else if (run.system->is_still && (is_final || agreed == gaps.size()) &&
             is_rounding_to_blame(run, fine, gaps, agreed - 1) &&
             stays_or_magnifies(*run.timeline, coarse, fine, gaps, agreed - 1)) {
    // From here rounding decides what the passes do.
    const double bound = std::max(gaps[agreed - 1].rms, gaps[agreed - 1].least);
    while (agreed > 0 && gaps[agreed - 1].is_below_precision()) --agreed;
    trace = censored(run, fine, agreed, bound);
  }
  if (!trace) return std::nullopt;
  if (agreed < run.timeline->intervals()) {
    trace->peak_error = fine.peak_at_least_error;
    trace->settling_times = fine.settling_at_least_error;
  }
  forget_targets_below(run, *trace);
  return trace;
}

}  // namespace seekbench
