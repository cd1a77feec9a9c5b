#include "analysis/theory/verification.hpp"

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

}  // namespace seekbench
