#include <algorithm>

#include "analysis/theory/verification.hpp"
#include "framework/expression/calculus.hpp"
#include "framework/forecast/assessment.hpp"
#include "framework/theory/signal_range.hpp"

namespace seekbench {
namespace {

constexpr double kMoreCycles = 8;

// The horizon at which the run has made kMoreCycles times its cycles, in three digits.
double longer_horizon(const System& system, const Scenario& scenario, double horizon) {
  Evaluator clock(system.clock, scenario);
  clock.set_time(horizon);
  const double wanted = kMoreCycles * clock[0];
  double longer = horizon;
  while (clock[0] < wanted && longer < kMoreCycles * horizon) {
    longer *= 1.02;
    clock.set_time(longer);
  }
  const double unit = std::pow(10, 2 - std::floor(std::log10(longer)));
  return std::ceil(longer * unit) / unit;
}

struct Attempt {
  double omega_factor;
  bool longer;
  Finding if_it_passes;
};

Trial trial_for(const Experiment& experiment, std::size_t c, const VerifiedRun& run,
                const Attempt& attempt) {
  const Controller& controller = experiment.controllers[c];
  const Scenario scenario = experiment.space->draw(run.scenario);
  Trial trial{run.scenario, {}, experiment.horizon};
  if (attempt.longer)
    trial.horizon = longer_horizon(experiment.systems[c], scenario, experiment.horizon);
  if (attempt.omega_factor == 1) return trial;
  // Counted from the closed-form estimate, where omega is below even that.
  const double shortfall =
      std::max(1.0, std::ceil(run.omega_estimate / scenario[slot_of(controller.omega[0])]));
  trial.overrides = scaled(controller.given_omega, scenario, attempt.omega_factor * shortfall);
  return trial;
}

// The proof bounds the mean error by b' = -gain b + the optimum's top speed, from the start's
// error. This is b where the last eighth of the trial begins.
double bound_of_the_proof(const Experiment& experiment, std::size_t c, const Trial& trial) {
  constexpr int kSteps = 2000;
  const Scenario scenario = experiment.space->draw(trial.scenario);
  const Conditions conditions = assess(experiment, scenario)[c];
  Exprs velocity;
  for (const Expr x : experiment.problem.optimum)
    velocity.push_back(derivative(x, x.graph->elapsed()));
  double speed = 0;
  for (const Extent& v : signal_ranges(SignalSet(velocity), scenario, trial.horizon))
    speed = std::hypot(speed, std::max(-v.low, v.high));
  const double step = 0.875 * trial.horizon / kSteps;
  const auto log_g = [&](double s) { return log_growth(experiment.controllers[c], scenario, s); };
  // The derived threshold is where the gain starts at g'(0), or at 2q times that if the optimum
  // moves.
  const double q = conditions.exponent;
  const double first_gain = conditions.margin_derived *
                            (conditions.assumptions.moving ? 2 * q : 1) * log_g(1e-6 * step) /
                            (1e-6 * step);
  double bound = travel(experiment, scenario);
  for (int k = 0; k < kSteps; ++k)
    bound = (bound + speed * step) / (1 + first_gain * std::exp(2 * q * log_g(k * step)) * step);
  return bound;
}

Finding last_finding(const Experiment& experiment, std::size_t c, const VerifiedRun& run) {
  const Retrial& retrial = *run.retrial;
  // Where averaging predicts the guaranteed rate, that bound falls at it in the end.
  const bool bound_will_fall = run.predicted_decay >= run.guaranteed_decay;
  const double bound = bound_will_fall ? bound_of_the_proof(experiment, c, retrial.trial) : 0;
  if (retrial.judgement.late_error <= bound) {
    const bool was_outside =
        run.judgement.late_error >
        bound_of_the_proof(experiment, c, {run.scenario, {}, experiment.horizon});
    return was_outside || run.judgement.verdict == Verdict::kDiverges ? Finding::kOmegaTooLow
                                                                      : Finding::kTransient;
  }
  return fails(retrial.judgement.verdict) ? Finding::kCounterexample : Finding::kUndecided;
}

}  // namespace

void retry_failures(const Experiment& experiment, Verification& verification, std::size_t most,
                    const std::function<void(double)>& on_progress) {
  constexpr std::array<Attempt, 4> kAttempts{{{1, true, Finding::kTransient},
                                              {4, false, Finding::kOmegaTooLow},
                                              {4, true, Finding::kOmegaTooLow},
                                              {16, true, Finding::kOmegaTooLow}}};
  for (std::size_t c = 0; c < verification.size(); ++c) {
    std::vector<VerifiedRun*> open;
    for (VerifiedRun& run : verification[c]) {
      const Judgement& first = run.judgement;
      const bool seems_slow =
          first.verdict == Verdict::kInconclusive && first.power.value < 1 - kPowerMargin;
      if (!(run.meets_printed || run.meets_derived) || !(fails(first.verdict) || seems_slow))
        continue;
      run.retrial = {Finding::kNotRetried, {run.scenario, {}, experiment.horizon}, run.judgement};
      if (open.size() < most) open.push_back(&run);
    }
    for (const Attempt& attempt : kAttempts) {
      std::vector<Trial> trials;
      trials.reserve(open.size());
      for (const VerifiedRun* run : open) trials.push_back(trial_for(experiment, c, *run, attempt));
      const std::vector<Judgement> judged = judge_trials(experiment, c, trials, on_progress);
      for (std::size_t i = 0; i < open.size(); ++i) {
        open[i]->retrial = {attempt.if_it_passes, trials[i], judged[i]};
      }
      std::erase_if(open, [](const VerifiedRun* run) {
        return run->retrial->judgement.verdict == Verdict::kMeetsRate;
      });
    }
    for (VerifiedRun* run : open) run->retrial->finding = last_finding(experiment, c, *run);
  }
}

}  // namespace seekbench
