#include "analysis/theory/verification.hpp"

#include <algorithm>
#include <map>
#include <span>

#include "analysis/data/runs.hpp"
#include "framework/support/parallel.hpp"

namespace seekbench {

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
    const ControllerRuns runs(file, c);
    std::map<std::string, std::vector<double>> column;
    for (const char* name :
         {"status", "theorem_case", "meets_printed", "meets_derived", "guaranteed_decay",
          "predicted_decay", "omega_estimate", "rms_error", "peak_error", "exponent_in_range",
          "margin_printed", "margin_derived", "assumption_1", "assumption_2", "assumption_3"}) {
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
      const auto rms = std::span(column.at("rms_error"))
                           .subspan(row * experiment.windows, runs.resolved_windows(row));
      VerifiedRun& run = all[c][row];
      run.scenario = file.indices()[row];
      run.theorem_case = static_cast<TheoremCase>(stored("theorem_case"));
      run.meets_printed = stored("meets_printed") != 0;
      run.meets_derived = stored("meets_derived") != 0;
      run.guaranteed_decay = stored("guaranteed_decay");
      run.predicted_decay = stored("predicted_decay");
      run.omega_estimate = stored("omega_estimate");
      run.peak_error = stored("peak_error");
      const Standing assumed = joint_standing({static_cast<Standing>(stored("assumption_1")),
                                               static_cast<Standing>(stored("assumption_2")),
                                               static_cast<Standing>(stored("assumption_3"))});
      const bool open = assumed == Standing::kUnknown && stored("exponent_in_range") != 0;
      run.printed_unknown = open && !(stored("margin_printed") <= 1);
      run.derived_unknown = open && !(stored("margin_derived") <= 1);
      run.judgement =
          judge_run(controller, scenario, *experiment.timeline,
                    {static_cast<Outcome>(stored("status")),
                     runs.ending(row) == Ending::kBelowPrecision, rms, [&] {
                       return stable_error(experiment, c, experiment.space->draw(run.scenario),
                                           experiment.horizon);
                     }});
      run.deciding_horizon =
          deciding_horizon(controller, scenario, experiment.horizon, run.judgement);
    });
  }
  return all;
}

}  // namespace seekbench
