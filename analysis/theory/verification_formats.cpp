#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "analysis/tables/json_writer.hpp"
#include "analysis/theory/verification.hpp"
#include "framework/forecast/forecast.hpp"

namespace seekbench {
namespace {

constexpr std::size_t kReplaysShown = 2;

struct Tally {
  std::size_t runs = 0;
  std::array<std::size_t, kVerdictNames.size()> verdicts{};

  void add(const VerifiedRun& run) {
    ++runs;
    ++verdicts.at(static_cast<std::size_t>(run.judgement.verdict));
  }
  [[nodiscard]] Estimate share() const { return proportion_estimate(verdicts[0], runs); }
  void append_to(std::vector<TableCell>& row, bool with_converged) const {
    row.emplace_back(runs);
    row.insert(row.end(), verdicts.begin(), verdicts.end() - (with_converged ? 0 : 1));
    row.emplace_back(Share{share()});
  }
};

struct Cell {
  std::size_t controller;
  std::string theorem_case;
  std::string conditions;
  Tally tally;
};

std::string standing_words(bool met, bool unknown) {
  if (met) return " met";
  return unknown ? " unknown" : " not met";
}

std::vector<Cell> verdict_cells(const Verification& runs) {
  std::vector<Cell> cells;
  for (std::size_t c = 0; c < runs.size(); ++c) {
    for (std::size_t k = 0; k < kTheoremCaseNames.size(); ++k) {
      std::map<std::string, Tally> tallies;
      for (const VerifiedRun& run : runs[c]) {
        if (run.theorem_case != static_cast<TheoremCase>(k)) continue;
        tallies[k == 0 ? "not covered"
                       : "printed" + standing_words(run.meets_printed, run.printed_unknown)]
            .add(run);
        if (k > 0)
          tallies["derived" + standing_words(run.meets_derived, run.derived_unknown)].add(run);
      }
      for (const char* label : {"not covered", "printed met", "derived met", "printed unknown",
                                "derived unknown", "printed not met", "derived not met"}) {
        if (tallies.contains(label))
          cells.push_back({c, std::string(kTheoremCaseNames[k]), label, tallies[label]});
      }
    }
  }
  return cells;
}

// Most campaigns have no such run, and then no column for it.
bool any_converged(const Verification& verification) {
  return std::ranges::any_of(verification, [](const std::vector<VerifiedRun>& runs) {
    return std::ranges::any_of(
        runs, [](const VerifiedRun& run) { return run.judgement.verdict == Verdict::kConverges; });
  });
}

Names with_tally_header(Names header, bool with_converged) {
  header.insert(header.end(), {"Runs", "Meets", "Slower", "Nearby", "Diverges", "Inconcl."});
  if (with_converged) header.emplace_back("Converges");
  header.emplace_back("Meets [95%]");
  return header;
}

std::string group_table(const VerificationReport& report) {
  const bool converged = any_converged(report.runs);
  Table table{"", "", with_tally_header({"Controller", report.grouping->name}, converged)};
  table.header.insert(table.header.end(), {"Median decay [95%]", "Guaranteed", "Predicted"});
  auto& rows = table.rows;
  for (std::size_t c = 0; c < report.runs.size(); ++c) {
    for (const Group& group : report.grouping->groups) {
      Tally tally;
      std::array<std::vector<double>, 3> decays;
      for (const std::size_t row : group.rows) {
        const VerifiedRun& run = report.runs[c][row];
        tally.add(run);
        decays[0].push_back(run.judgement.verdict == Verdict::kDiverges &&
                                    std::isnan(run.decay().value)
                                ? -kInfinity
                                : run.decay().value);
        decays[1].push_back(run.guaranteed_decay);
        decays[2].push_back(run.predicted_decay);
      }
      rows.push_back({report.experiment.controllers[c].name, group.label});
      tally.append_to(rows.back(), converged);
      rows.back().insert(rows.back().end(), {quantile_estimate(sorted_numbers(decays[0]), 0.5),
                                             quantile(sorted_numbers(decays[1]), 0.5),
                                             quantile(sorted_numbers(decays[2]), 0.5)});
    }
  }
  return table_text(table);
}

std::string finding_name(const VerifiedRun& run) {
  const Retrial& retrial = *run.retrial;
  std::string name(kFindingNames.at(static_cast<std::size_t>(retrial.finding)));
  if (retrial.finding != Finding::kCounterexample) return name;
  // The theorems promise convergence; the rate is what their proofs give.
  return fmt::format("{} to {} under the {} conditions", name,
                     retrial.judgement.verdict == Verdict::kSlower ? "the rate" : "convergence",
                     run.meets_derived ? "derived" : "printed");
}

std::string replay_of(const VerificationReport& report, std::size_t c, const VerifiedRun& run) {
  return replay_command(report.path, report.experiment, c, run.retrial->trial, report.options);
}

std::string retrial_text(const VerificationReport& report) {
  std::string text;
  for (std::size_t c = 0; c < report.runs.size(); ++c) {
    std::map<std::string, std::vector<const VerifiedRun*>> findings;
    for (const VerifiedRun& run : report.runs[c]) {
      if (run.retrial)
        findings[run.retrial->seen + ". Finding: " + finding_name(run)].push_back(&run);
    }
    for (const auto& [finding, runs] : findings) {
      text += fmt::format("  {}: {}. Seen: {}\n", printable(report.experiment.controllers[c].name),
                          counted(runs.size(), "run"), finding);
      for (std::size_t i = 0; i < std::min(runs.size(), kReplaysShown); ++i) {
        text += "    " + printable(replay_of(report, c, *runs[i])) + "\n";
      }
    }
  }
  return text.empty() ? "No run met the conditions and failed.\n"
                      : "Runs that met the conditions and fell short, tried again at up to 16 "
                        "times omega and 8 times\n"
                        "the cycles (--format csv lists them all):\n" +
                            text;
}

// Rising.
std::vector<double> deciding_horizons(const std::vector<VerifiedRun>& runs) {
  std::vector<double> horizons;
  horizons.reserve(runs.size());
  for (const VerifiedRun& run : runs) horizons.push_back(run.deciding_horizon);
  return sorted_numbers(horizons);
}

// The upper quartile.
double suggested_horizon(const std::vector<double>& horizons) {
  return horizons.empty() ? kNaN : horizons[horizons.size() * 3 / 4];
}

std::string horizon_text(const VerificationReport& report) {
  const Experiment& experiment = report.experiment;
  if (experiment.windows < 16) return "A fit needs about 16 windows, so raise \"windows\".\n";
  std::string text;
  for (std::size_t c = 0; c < report.runs.size(); ++c) {
    const std::vector<double> horizons = deciding_horizons(report.runs[c]);
    if (horizons.empty()) continue;
    const double horizon = suggested_horizon(horizons);
    const Scenario scenario = experiment.space->draw(report.runs[c][0].scenario);
    const auto cycles = [&](double time) {
      return forecast(experiment.systems[c], scenario, time).unshifted_cycles;
    };
    const double work = cycles(horizon) / cycles(experiment.horizon);
    text += fmt::format("  {}: {}, --horizon {}{}\n", printable(experiment.controllers[c].name),
                        counted(horizons.size(), "run"), horizon,
                        std::isfinite(work)
                            ? fmt::format(" (about {:g} times the cycles)", rounded_up(work, 2))
                            : "");
  }
  return text.empty() ? ""
                      : "Horizons that should decide most inconclusive runs (--format csv has each "
                        "run's):\n" +
                            text;
}

}  // namespace

Table verdict_table(const Experiment& experiment, const Verification& runs) {
  const bool converged = any_converged(runs);
  Table table{
      "verdicts",
      fmt::format(
          "Verdicts in {}, with Clopper-Pearson intervals. Meets: the guaranteed "
          "rate, to 10%. Nearby: stays in a neighbourhood.{}",
          counted(runs[0].size(), "scenario"),
          converged
              ? " Converges: until precision ran out, with no rate to meet or too soon to show one."
              : ""),
      with_tally_header({"Controller", "Case", "Conditions"}, converged)};
  for (const Cell& cell : verdict_cells(runs)) {
    table.rows.push_back(
        {experiment.controllers[cell.controller].name, cell.theorem_case, cell.conditions});
    cell.tally.append_to(table.rows.back(), converged);
  }
  return table;
}

std::string verification_text(const VerificationReport& report) {
  const Table table = verdict_table(report.experiment, report.runs);
  return fmt::format("{}: horizon {}\n\n{}\n{}{}\n{}{}", printable(report.experiment.name),
                     report.experiment.horizon, table_text(table),
                     report.grouping ? group_table(report) + "\n" : "", table.caption,
                     horizon_text(report), retrial_text(report));
}

std::string verification_csv(const VerificationReport& report) {
  std::string text =
      "controller,scenario,theorem_case,meets_printed,meets_derived,verdict,decay,decay_low,"
      "decay_high,guaranteed_decay,predicted_decay,finding,replay,seen,deciding_horizon\n";
  for (std::size_t c = 0; c < report.runs.size(); ++c) {
    for (const VerifiedRun& run : report.runs[c]) {
      const Estimate decay = run.decay();
      text += fmt::format(
          "{},{},{},{:d},{:d},{}{},{},{},{}{}\n", csv_text(report.experiment.controllers[c].name),
          run.scenario, kTheoremCaseNames.at(static_cast<std::size_t>(run.theorem_case)),
          run.meets_printed, run.meets_derived, name_of(run.judgement.verdict),
          csv_numbers(
              {decay.value, decay.low, decay.high, run.guaranteed_decay, run.predicted_decay}),
          run.retrial ? finding_name(run) : "",
          run.retrial ? csv_text(replay_of(report, c, run)) : "",
          run.retrial ? csv_text(run.retrial->seen) : "", csv_numbers({run.deciding_horizon}));
    }
  }
  return text;
}

std::string verification_json(const VerificationReport& report) {
  const auto name = [&](std::size_t c) { return report.experiment.controllers[c].name; };
  std::vector<JsonValue> cells;
  for (const Cell& cell : verdict_cells(report.runs)) {
    JsonValue::Members members{{"controller", name(cell.controller)},
                               {"theorem_case", cell.theorem_case},
                               {"conditions", cell.conditions},
                               {"runs", cell.tally.runs}};
    for (std::size_t k = 0; k < kVerdictNames.size(); ++k)
      members.emplace_back(kVerdictNames[k], cell.tally.verdicts[k]);
    members.insert(members.end(),
                   {{"ci_low", cell.tally.share().low}, {"ci_high", cell.tally.share().high}});
    cells.push_back(JsonValue::object(members));
  }
  std::vector<JsonValue> failures;
  std::vector<JsonValue> horizons;
  for (std::size_t c = 0; c < report.runs.size(); ++c) {
    if (const std::vector<double> own = deciding_horizons(report.runs[c]); !own.empty()) {
      horizons.push_back(JsonValue::object(
          {{"controller", name(c)}, {"runs", own.size()}, {"horizon", suggested_horizon(own)}}));
    }
    for (const VerifiedRun& run : report.runs[c]) {
      if (!run.retrial) continue;
      failures.push_back(
          JsonValue::object({{"controller", name(c)},
                             {"scenario", run.scenario},
                             {"verdict", std::string(name_of(run.judgement.verdict))},
                             {"seen", run.retrial->seen},
                             {"finding", finding_name(run)},
                             {"replay", replay_of(report, c, run)}}));
    }
  }
  return JsonValue::object({{"name", report.experiment.name},
                            {"verdicts", cells},
                            {"failures", failures},
                            {"deciding_horizons", horizons}})
      .document();
}

}  // namespace seekbench
