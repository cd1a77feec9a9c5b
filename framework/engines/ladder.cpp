#include "framework/engines/ladder.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "framework/problems/landscape.hpp"

namespace seekbench {
namespace {

// The finer pass is usually ten times closer to the truth than the two are to each other. The
// margin is for the runs in which their errors happen to be alike.
constexpr double kAgreementShare = 0.5;
constexpr double kFinestStepTolerance = 1e-13;
constexpr std::size_t kMostPasses = 6;
constexpr int kAuditLevels = 2;

std::span<const double> inputs_at(const Run& run, const Trace& trace, std::size_t interval) {
  return std::span(trace.inputs).subspan(interval * run.system->inputs, run.system->inputs);
}

// Two passes can agree and still both be lost in rounding, or in the optimum's own inexactness.
// Returns from when, or NaN.
double precision_end(const Run& run, const Trace& trace) {
  const std::vector<double> envelope = envelopes(*run.timeline, trace);
  bool has_moved = false;  // a digital run that starts at the optimum stays there for a sample
  for (std::size_t i = 0; i < envelope.size(); ++i) {
    const bool resolved = run.resolves(envelope[i], inputs_at(run, trace, i));
    if (!resolved && (has_moved || !run.system->digital)) return run.timeline->start(i);
    has_moved = has_moved || resolved;
  }
  return has_moved ? kNaN : 0;
}

}  // namespace

std::vector<double> envelopes(const Timeline& timeline, const Trace& trace) {
  std::vector<double> all;
  std::size_t first = 0;
  for (std::size_t i = 0; i < trace.integrals.size(); ++i) {
    while (first < i && timeline.start(first) < 0.8999 * timeline.end(i)) ++first;
    double sum = 0;  // summed afresh: a running sum would keep the rounding of far larger errors
    for (std::size_t k = first; k <= i; ++k) sum += trace.integrals[k][kSquaredError];
    all.push_back(std::sqrt(std::max(sum, 0.0) / (timeline.end(i) - timeline.start(first))));
  }
  return all;
}

double disagreement(const Run& run, const Trace& coarse, const Trace& fine) {
  const std::vector<double> coarse_envelope = envelopes(*run.timeline, coarse);
  const std::vector<double> envelope = envelopes(*run.timeline, fine);
  double worst = 0;
  for (std::size_t i = 0; i < std::min(coarse_envelope.size(), envelope.size()); ++i) {
    const double gap = std::max(distance(inputs_at(run, coarse, i), inputs_at(run, fine, i)),
                                std::abs(coarse_envelope[i] - envelope[i]));
    if (gap > 0) worst = std::max(worst, gap / envelope[i]);
  }
  return worst;
}

Ladder::Ladder(const Run& run) : run_(run) {
  passes_.push_back(std::make_unique<Pass>(run_, 0));
  climb(1);
}

Pass* Ladder::take() { return taken_ < passes_.size() ? passes_[taken_++].get() : nullptr; }

bool Ladder::owns(const Pass& pass) const {
  return std::ranges::any_of(passes_, [&](const auto& own) { return own.get() == &pass; });
}

double Ladder::evaluations_so_far() const {
  double sum = 0;
  for (const auto& pass : passes_) sum += pass->trace().evaluations;
  return sum;
}

void Ladder::give_back(const Pass& finished) {
  solution_.evaluations += finished.trace().evaluations;
  if (++returned_ < passes_.size()) return;
  if (!auditing_) return judge();
  settled_ = true;
  // An audit pass that ran out of steps or digits is no evidence either way.
  const Outcome outcome = finished.trace().outcome;
  if (outcome == Outcome::kOutOfBudget || outcome == Outcome::kUnresolved) return;
  solution_.audit = outcome == Outcome::kFinished
                        ? disagreement(run_, solution_.trace, finished.trace())
                        : kInfinity;
  if (solution_.audit > run_.tolerance) solution_.outcome = Outcome::kUnresolved;
}

void Ladder::judge() {
  const Trace& coarse = passes_[passes_.size() - 2]->trace();
  const Trace& fine = passes_.back()->trace();
  const bool first_pair = passes_.size() == 2;
  if (fine.outcome == Outcome::kOutOfBudget && first_pair) return accept(fine, fine.outcome);
  if (fine.outcome == Outcome::kOutOfBudget || fine.outcome == Outcome::kUnresolved) {
    return accept(coarse, Outcome::kUnresolved);
  }
  solution_.disagreement = disagreement(run_, coarse, fine);
  if (coarse.outcome == fine.outcome) {
    if (fine.outcome != Outcome::kFinished) return accept(fine, fine.outcome);
    if (const double end = precision_end(run_, fine); !std::isnan(end)) {
      accept(fine, Outcome::kUnresolved);
      solution_.trace.precision_end = end;
      return;
    }
    if (solution_.disagreement <= kAgreementShare * run_.tolerance) {
      return accept(fine, Outcome::kFinished);
    }
  }
  if (passes_.size() == kMostPasses || passes_.back()->step_tolerance() < kFinestStepTolerance) {
    return accept(fine, Outcome::kUnresolved);
  }
  climb(solution_.disagreement > 30 * run_.tolerance ? 2 : 1);
}

void Ladder::accept(const Trace& trace, Outcome outcome) {
  solution_.outcome = outcome;
  solution_.trace = trace;
  if (&trace == &passes_[0]->trace())
    solution_.trace.settling_times.clear();  // it does not follow them
  auditing_ = run_.audited && outcome == Outcome::kFinished;
  settled_ = !auditing_;
  if (auditing_) climb(kAuditLevels);
}

void Ladder::climb(int levels) {
  passes_.push_back(std::make_unique<Pass>(run_, passes_.back()->level() + levels));
}

}  // namespace seekbench
