#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "analysis/theory/verification.hpp"
#include "framework/expression/calculus.hpp"
#include "framework/forecast/assessment.hpp"
#include "framework/forecast/forecast.hpp"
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
  return rounded_up(longer, 3);
}

struct Attempt {
  double omega_factor;
  bool longer;
  const char* words;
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
double bound_of_the_proof(const Experiment& experiment, std::size_t c, const Trial& trial,
                          const Scenario& scenario, const Conditions& conditions) {
  constexpr int kSteps = 2000;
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
  double bound = travel(experiment, scenario, trial.horizon);
  for (int k = 0; k < kSteps; ++k)
    bound = (bound + speed * step) / (1 + first_gain * std::exp(2 * q * log_g(k * step)) * step);
  return bound;
}

// Whether the conditions still hold over the whole of a trial, and as far out as the run went.
// This also corrects a result of an earlier release, which knew fewer ways to break an assumption.
bool is_covered(const VerifiedRun& run, const Conditions& conditions) {
  return run.meets_derived ? conditions.meets_derived() : conditions.meets_printed();
}

std::string fault_of(const Conditions& conditions) {
  for (const Evidence& evidence : conditions.assumptions.evidence) {
    if (evidence.standing != Standing::kMet) return evidence.found;
  }
  return "the conditions fail over the region and time that the run covers";
}

// For a run that passed no retrial.
void conclude(const Experiment& experiment, std::size_t c, const VerifiedRun& run,
              bool had_every_trial, Retrial& retrial) {
  if (!had_every_trial) {
    retrial.finding = Finding::kUndecided;
    retrial.seen = "passed no retrial, but the work budget or the experiment's rules barred some";
    return;
  }
  const Trial& trial = retrial.trial;
  const Scenario scenario = experiment.space->draw(trial.scenario, trial.overrides, trial.horizon);
  const Conditions conditions = assess(experiment, scenario, {trial.horizon, run.peak_error})[c];
  // Where averaging predicts the guaranteed rate, the bound falls at it in the end.
  const bool bound_will_fall = conditions.predicted_decay >= conditions.guaranteed_decay;
  retrial.seen = "passed no retrial";
  if (!is_covered(run, conditions)) {
    retrial.finding = Finding::kNotCovered;
    retrial.seen += ", and " + fault_of(conditions);
  } else if (bound_will_fall &&
             retrial.judgement.late_error <=
                 bound_of_the_proof(experiment, c, trial, scenario, conditions)) {
    retrial.finding = Finding::kWithinBound;
  } else if (fails(retrial.judgement.verdict) && !(conditions.min_frequency_ratio <= 0)) {
    retrial.finding = Finding::kCounterexample;
    retrial.seen += ", and clearly failed the last";
  } else {
    retrial.finding = Finding::kUndecided;
  }
}

// If this attempt passes. A higher omega can also tip a borderline fit, so omega is blamed only
// where the run clearly failed at its own, or the dither ran backwards.
Finding cause_shown(const Attempt& attempt, bool suspect_omega) {
  if (attempt.omega_factor == 1) return Finding::kTransient;
  return suspect_omega ? Finding::kOmegaTooLow : Finding::kCauseUnknown;
}

bool falls_short(const VerifiedRun& run) {
  const Judgement& first = run.judgement;
  const bool seems_slow =
      first.verdict == Verdict::kInconclusive && first.power.value < 1 - kPowerMargin;
  return (run.meets_printed || run.meets_derived) && (fails(first.verdict) || seems_slow);
}

struct OpenRun {
  VerifiedRun* run;
  Retrial* retrial;
  double cycles;
  bool suspect_omega;
  bool had_every_trial = true;
};

// The runs to try again.
std::vector<OpenRun> open_runs(const Experiment& experiment, std::size_t c,
                               std::vector<VerifiedRun>& runs, std::size_t most) {
  std::vector<OpenRun> open;
  for (VerifiedRun& run : runs) {
    if (!falls_short(run)) continue;
    Retrial& retrial = run.retrial.emplace();
    retrial = {Finding::kNotRetried,
               "past the limit of --retries",
               {run.scenario, {}, experiment.horizon},
               run.judgement};
    if (open.size() == most) continue;
    const Scenario scenario = experiment.space->draw(run.scenario);
    const Conditions conditions =
        assess(experiment, scenario, {experiment.horizon, run.peak_error})[c];
    if (is_covered(run, conditions)) {
      open.push_back({&run, &retrial,
                      forecast(experiment.systems[c], scenario, experiment.horizon).load,
                      conditions.min_frequency_ratio <= 0});
    } else {
      retrial.finding = Finding::kNotCovered;
      retrial.seen = fault_of(conditions);
      run.meets_printed = conditions.meets_printed();
      run.meets_derived = false;
    }
  }
  return open;
}

}  // namespace

void retry_failures(const Experiment& experiment, Verification& verification, std::size_t most,
                    const std::function<void(double)>& on_progress) {
  constexpr std::array<Attempt, 4> kAttempts{{{1, true, "8 times the cycles"},
                                              {4, false, "4 times omega"},
                                              {4, true, "4 times omega and the longer horizon"},
                                              {16, true, "16 times omega and the longer horizon"}}};
  for (std::size_t c = 0; c < verification.size(); ++c) {
    std::vector<OpenRun> open = open_runs(experiment, c, verification[c], most);
    double own_cycles = 0;
    for (const OpenRun& one : open) own_cycles += one.cycles;
    TrialBudget budget = trial_budget(experiment, own_cycles);
    for (const Attempt& attempt : kAttempts) {
      std::vector<Trial> trials;
      trials.reserve(open.size());
      for (const OpenRun& one : open) trials.push_back(trial_for(experiment, c, *one.run, attempt));
      const auto judged = judge_trials(experiment, c, trials, budget, on_progress);
      for (std::size_t i = 0; i < open.size(); ++i) {
        const std::optional<Judgement>& judgement = judged[i];
        if (!judgement) {
          open[i].had_every_trial = false;
          continue;
        }
        if (attempt.omega_factor == 1 && fails(judgement->verdict)) open[i].suspect_omega = true;
        *open[i].retrial = {cause_shown(attempt, open[i].suspect_omega),
                            std::string("met the rate at ") + attempt.words, trials[i], *judgement};
      }
      std::erase_if(open, [](const OpenRun& one) {
        return one.retrial->judgement.verdict == Verdict::kMeetsRate;
      });
    }
    for (const OpenRun& one : open)
      conclude(experiment, c, *one.run, one.had_every_trial, *one.retrial);
  }
}

}  // namespace seekbench
