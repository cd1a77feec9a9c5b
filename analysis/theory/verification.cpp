#include "analysis/theory/verification.hpp"

#include <algorithm>

#include "framework/campaign/forecast.hpp"
#include "framework/support/input_error.hpp"
#include "framework/support/parallel.hpp"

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

}  // namespace

Estimate VerifiedRun::decay() const {
  const Estimate& power = judgement.power;
  return {power.value * guaranteed_decay, power.low * guaranteed_decay,
          power.high * guaranteed_decay};
}

Verification verify_runs(const ResultFile& file) {
  const Experiment& experiment = file.experiment();
  refuse_averaged(experiment);
  Verification all(experiment.controllers.size(), std::vector<VerifiedRun>(file.rows()));
  for (std::size_t c = 0; c < all.size(); ++c) {
    const Controller& controller = experiment.controllers[c];
    std::map<std::string, std::vector<double>> column;
    for (const char* name :
         {"status", "theorem_case", "meets_printed", "meets_derived", "guaranteed_decay",
          "predicted_decay", "omega_estimate", "rms_error"}) {
      column[name] = file.run_column(c, name);
    }
    std::map<std::size_t, std::vector<double>> settings;
    for (const auto& entry : controller.settings) {
      settings[slot_of(entry.second)] = file.slot_column(slot_of(entry.second));
    }
    parallel_for(file.rows(), [&](std::size_t row) {
      const auto stored = [&](const char* name) { return column.at(name)[row]; };
      Scenario scenario(settings.empty() ? 0 : settings.rbegin()->first + 1);
      for (const auto& [slot, values] : settings) scenario[slot] = values[row];
      const auto rms =
          std::span(column.at("rms_error")).subspan(row * experiment.windows, experiment.windows);
      all[c][row] = {file.indices()[row],
                     static_cast<TheoremCase>(stored("theorem_case")),
                     stored("meets_printed") != 0,
                     stored("meets_derived") != 0,
                     stored("guaranteed_decay"),
                     stored("predicted_decay"),
                     stored("omega_estimate"),
                     judge_run(controller, scenario, *experiment.timeline,
                               static_cast<Outcome>(stored("status")), rms),
                     std::nullopt};
    });
  }
  return all;
}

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
        const Verdict verdict = judged[i].verdict;
        const Finding otherwise = fails(verdict) ? Finding::kCounterexample : Finding::kUndecided;
        open[i]->retrial = {verdict == Verdict::kMeetsRate ? attempt.if_it_passes : otherwise,
                            trials[i], judged[i]};
      }
      std::erase_if(open, [](const VerifiedRun* run) {
        return run->retrial->judgement.verdict == Verdict::kMeetsRate;
      });
    }
  }
}

}  // namespace seekbench
