#include <fmt/core.h>

#include "analysis/summary/summary.hpp"
#include "analysis/tables/json_writer.hpp"
#include "analysis/tables/text_table.hpp"

namespace seekbench {
namespace {

std::string ranked_text(double value) { return std::isinf(value) ? "failed" : short_number(value); }

std::string range_text(double low, double high) {
  return std::isinf(low) ? "-" : fmt::format("{} to {}", ranked_text(low), ranked_text(high));
}

std::string error_table(const Summary& summary) {
  std::vector<Names> rows{{"controller", "finished", "tail RMS error", "95% interval",
                           "90% of runs", "rate", "order", "cycles"}};
  for (const ControllerSummary& c : summary.controllers) {
    const MetricSummary& error = c.metric("tail_rms_error");
    rows.push_back(
        {c.name, fmt::format("{}/{}", c.outcomes[0], summary.scenarios),
         ranked_text(error.median.value), range_text(error.median.low, error.median.high),
         summary.scenarios > 1 ? range_text(error.q05, error.q95) : "-",
         ranked_text(c.metric("rate").median.value), ranked_text(c.metric("order").median.value),
         ranked_text(c.metric("total_cycles").median.value)});
  }
  return text_table(rows);
}

std::string target_table(const Summary& summary) {
  std::vector<Names> rows{{"time to stay within"}};
  for (const double target : summary.settings.targets) rows[0].push_back(fmt::format("{}", target));
  for (const ControllerSummary& c : summary.controllers) {
    rows.push_back({c.name});
    for (std::size_t j = 0; j < c.reached.size(); ++j) {
      const double time =
          c.metric(target_metric_name("time_to_target", summary.settings.targets[j])).median.value;
      rows.back().push_back(fmt::format("{} ({})", std::isinf(time) ? "never" : short_number(time),
                                        share_text(c.reached[j], summary.scenarios)));
    }
  }
  return text_table(rows);
}

std::string failure_lines(const Summary& summary) {
  std::string text;
  for (const ControllerSummary& c : summary.controllers) {
    Names failures;
    for (std::size_t k = 1; k < c.outcomes.size(); ++k) {
      if (c.outcomes[k] > 0)
        failures.push_back(fmt::format("{} {}", c.outcomes[k], kOutcomeNames[k]));
    }
    if (!failures.empty())
      text += fmt::format("Failed, {}: {}.\n", printable(c.name), join(failures));
  }
  return text;
}

}  // namespace

std::string audit_text(const Audit& audit, double tolerance) {
  if (audit.runs == 0) return "Audit: no run of the audit's sample could be integrated again.";
  std::string text = fmt::format(
      "Audit: {} integrated again more tightly; worst disagreement {:.1e} (tolerance {}).",
      counted(audit.runs, "run"), audit.worst, tolerance);
  if (audit.beyond_tolerance == 0) return text;
  return text +
         fmt::format(" {} beyond it, now unresolved; others may be too, so lower the tolerance.",
                     audit.beyond_tolerance);
}

std::string summary_text(const Summary& summary) {
  const Settings& settings = summary.settings;
  std::string caveats;
  for (const std::string& caveat : summary.caveats) caveats += printable(caveat) + "\n";
  return fmt::format(
      "{}: {}, horizon {}, {} engine\n{}\n{}\n{}\n"
      "Figures are medians, with failed runs ranked worst; (%) is the share that reach the "
      "target.\n{}{}\n",
      printable(settings.name), counted(summary.scenarios, "scenario"), settings.horizon,
      settings.engine->name, caveats, error_table(summary), target_table(summary),
      failure_lines(summary), audit_text(summary.audit, settings.tolerance));
}

std::string summary_csv(const Summary& summary) {
  std::string text = "controller,metric,runs,failed,mean,median,q05,q95,ci_low,ci_high\n";
  for (const ControllerSummary& c : summary.controllers) {
    for (const MetricSummary& m : c.metrics) {
      text += fmt::format("{},{},{},{},{},{},{},{},{},{}\n", csv_text(c.name), m.name,
                          summary.scenarios, summary.scenarios - c.outcomes[0], m.mean,
                          m.median.value, m.q05, m.q95, m.median.low, m.median.high);
    }
  }
  return text;
}

std::string summary_json(const Summary& summary) {
  std::vector<JsonValue> controllers;
  for (const ControllerSummary& c : summary.controllers) {
    JsonValue::Members outcomes;
    for (std::size_t k = 0; k < c.outcomes.size(); ++k)
      outcomes.emplace_back(kOutcomeNames[k], c.outcomes[k]);
    JsonValue::Members reached;
    for (std::size_t j = 0; j < c.reached.size(); ++j) {
      reached.emplace_back(fmt::format("{}", summary.settings.targets[j]), c.reached[j]);
    }
    JsonValue::Members metrics;
    for (const MetricSummary& m : c.metrics) {
      metrics.emplace_back(m.name, JsonValue::object({{"mean", m.mean},
                                                      {"median", m.median.value},
                                                      {"q05", m.q05},
                                                      {"q95", m.q95},
                                                      {"ci_low", m.median.low},
                                                      {"ci_high", m.median.high}}));
    }
    controllers.push_back(JsonValue::object({{"name", c.name},
                                             {"runs", summary.scenarios},
                                             {"failed", summary.scenarios - c.outcomes[0]},
                                             {"outcomes", JsonValue::object(outcomes)},
                                             {"reached_target", JsonValue::object(reached)},
                                             {"metrics", JsonValue::object(metrics)}}));
  }
  const Audit& audit = summary.audit;
  return JsonValue::object(
             {{"name", summary.settings.name},
              {"scenarios", summary.scenarios},
              {"horizon", summary.settings.horizon},
              {"engine", summary.settings.engine->name},
              {"tolerance", summary.settings.tolerance},
              {"caveats", summary.caveats},
              {"controllers", controllers},
              {"audit", JsonValue::object({{"runs", audit.runs},
                                           {"worst", audit.worst},
                                           {"beyond_tolerance", audit.beyond_tolerance},
                                           {"worst_estimate", audit.worst_estimate}})}})
      .document();
}

}  // namespace seekbench
