#include "framework/engines/ladder.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "framework/engines/agreement.hpp"
#include "framework/engines/cycle_clock.hpp"
#include "framework/engines/precision_floor.hpp"

namespace seekbench {
namespace {

constexpr double kFinestStepTolerance = 1e-13;
constexpr std::size_t kMostPasses = 6;
constexpr int kAuditLevels = 2;

bool comes_back(const std::vector<Gap>& gaps) {
  return std::any_of(std::ranges::find_if(gaps, &Gap::is_below_precision), gaps.end(),
                     [](const Gap& gap) { return kConverged * gap.rms > gap.least; });
}

}  // namespace

Ladder::Ladder(const Run& run) : run_(run) {
  if (run.system->outside && !run.system->outside->is_repeatable()) {
    passes_.push_back(std::make_unique<Pass>(run_, 1, 0));
    return;
  }
  passes_.push_back(std::make_unique<Pass>(run_, 0, 0));
  climb(1);
  if (run_.audited) early_audit_ = std::make_unique<Pass>(run_, 1 + kAuditLevels, 2);
}

Pass* Ladder::take() {
  if (taken_ < passes_.size()) return passes_[taken_++].get();
  if (!early_audit_ || early_ != Early::kWaiting) return nullptr;
  early_ = Early::kTaken;
  return early_audit_.get();
}

bool Ladder::owns(const Pass& pass) const {
  return &pass == early_audit_.get() ||
         std::ranges::any_of(passes_, [&](const auto& own) { return own.get() == &pass; });
}

double Ladder::evaluations_so_far() const {
  double sum = 0;
  for (const auto& pass : passes_) sum += pass->trace().evaluations;
  return sum;
}

// Each pass is taken to go on as it has so far, for each cycle and each stretch of time.
double Ladder::evaluations_in_all() const {
  CycleClock clock(*run_.system, run_.scenario);
  const double horizon = run_.timeline->horizon();
  const auto load = [&](double time) {
    return kCyclesOfOverhead * time / horizon + (run_.system->mean ? 0 : clock.at(time));
  };
  double sum = 0;
  double last = 0;
  for (const auto& pass : passes_) {
    const double share = pass->has_ended() ? 1 : load(pass->time()) / load(horizon);
    last = share > 0 ? pass->trace().evaluations / share : 1.5 * last;
    sum += last;
  }
  return sum + (run_.audited && !auditing_ ? 2 * last : 0);
}

void Ladder::give_back(const Pass& finished) {
  if (&finished == early_audit_.get()) {
    early_ = Early::kReturned;
    return;
  }
  solution_.evaluations += finished.trace().evaluations;
  if (++returned_ < passes_.size()) return;
  if (passes_.size() == 1) {  // a second pass would be another run
    solution_.outcome = finished.trace().outcome;
    solution_.trace = finished.trace();
    settled_ = true;
    return;
  }
  if (!auditing_) return judge();
  settled_ = true;
  // An audit pass that ran out of steps or digits is no evidence either way.
  const Outcome outcome = finished.trace().outcome;
  if (outcome == Outcome::kOutOfBudget || outcome == Outcome::kUnresolved) return;
  if (outcome == Outcome::kCodeFailed) return accept(finished.trace(), outcome);
  solution_.audit =
      outcome == Outcome::kFinished
          ? std::max(disagreement(gaps_between(run_, solution_.trace, finished.trace())),
                     score_gap(solution_.trace, finished.trace()))
          : kInfinity;
  if (solution_.audit > run_.tolerance) solution_.outcome = Outcome::kUnresolved;
}

void Ladder::judge() {
  const Trace& coarse = passes_[passes_.size() - 2]->trace();
  const Trace& fine = passes_.back()->trace();
  for (const Trace* trace : {&fine, &coarse}) {
    if (trace->outcome == Outcome::kCodeFailed) return accept(*trace, trace->outcome);
  }
  const bool first_pair = passes_.size() == 2;
  const bool last_pair =
      passes_.size() == kMostPasses || passes_.back()->step_tolerance() < kFinestStepTolerance;
  const std::vector<Gap> gaps = gaps_between(run_, coarse, fine);
  const std::size_t agreed_before = std::exchange(agreed_, agreed_intervals(run_, gaps));
  const bool is_stuck = last_pair || (!first_pair && agreed_ <= agreed_before + 2);
  const bool is_final = is_stuck || fine.outcome != Outcome::kFinished;
  // Finer steps round to no move sooner, and so can hide an error that a coarser pass saw come
  // back.
  const bool hides_a_return = has_come_back_ && !comes_back(gaps);
  has_come_back_ = has_come_back_ || comes_back(gaps);
  if (hides_a_return) return accept(coarse, Outcome::kUnresolved);
  if (const auto censored = censored_at_floor(run_, coarse, fine, gaps, is_final)) {
    accept(*censored, Outcome::kUnresolved);
    solution_.trace.precision_end = censored->precision_end;
    if (score_gap(coarse, fine) > kAgreementShare * run_.tolerance) solution_.trace.scores.clear();
    solution_.disagreement =
        disagreement({gaps.begin(), std::ranges::find_if_not(gaps, [&](const Gap& gap) {
                        return gap.is_within(run_.tolerance);
                      })});
    return;
  }
  if (fine.outcome == Outcome::kOutOfBudget && first_pair) return accept(fine, fine.outcome);
  if (fine.outcome == Outcome::kOutOfBudget || fine.outcome == Outcome::kUnresolved) {
    return accept(coarse, Outcome::kUnresolved);
  }
  solution_.disagreement = disagreement(gaps);
  if (coarse.outcome == fine.outcome)
    solution_.disagreement = std::max(solution_.disagreement, score_gap(coarse, fine));
  if (coarse.outcome == fine.outcome) {
    // After it had converged, rounding may be what ruined the run. Finer passes can show that.
    const bool in_doubt =
        !std::isnan(fine.peak_at_least_error) && agreed_ < gaps.size() && !is_stuck;
    const bool was_lost =
        agreed_ < gaps.size() && std::ranges::any_of(gaps, &Gap::is_below_precision);
    if (fine.outcome != Outcome::kFinished && !in_doubt)
      return accept(fine, was_lost ? Outcome::kUnresolved : fine.outcome);
    if (fine.outcome == Outcome::kFinished &&
        solution_.disagreement <= kAgreementShare * run_.tolerance) {
      return accept(fine, Outcome::kFinished);
    }
  }
  if (last_pair) return accept(fine, Outcome::kUnresolved);
  climb(solution_.disagreement > 30 * run_.tolerance ? 2 : 1);
}

void Ladder::accept(const Trace& trace, Outcome outcome) {
  solution_.outcome = outcome;
  solution_.trace = trace;
  solution_.trace.precision_end = kNaN;  // it marks a success, so one pass's word is not enough
  if (&trace == &passes_[0]->trace())
    solution_.trace.settling_times.clear();  // it does not follow them
  auditing_ = run_.audited && outcome == Outcome::kFinished;
  settled_ = !auditing_;
  if (!auditing_) return drop_early_audit();
  if (passes_.size() > 2) return climb(kAuditLevels);
  passes_.push_back(std::move(early_audit_));
  const Early early = std::exchange(early_, Early::kReturned);
  if (early != Early::kWaiting) ++taken_;
  if (early == Early::kReturned) give_back(*passes_.back());
}

void Ladder::drop_early_audit() {
  if (early_ == Early::kTaken) return early_audit_->stop(Outcome::kUnresolved);
  early_audit_.reset();
}

void Ladder::climb(int levels) {
  drop_early_audit();
  passes_.push_back(std::make_unique<Pass>(run_, passes_.back()->level() + levels, passes_.size()));
}

}  // namespace seekbench
