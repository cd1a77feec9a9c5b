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
  void append_to(std::vector<TableCell>& row) const {
    row.emplace_back(runs);
    row.insert(row.end(), verdicts.begin(), verdicts.end());
    row.emplace_back(Share{share()});
  }
};

struct Cell {
  std::size_t controller;
  std::string theorem_case;
  std::string conditions;
  Tally tally;
};

std::vector<Cell> verdict_cells(const Verification& runs) {
  std::vector<Cell> cells;
  for (std::size_t c = 0; c < runs.size(); ++c) {
    for (std::size_t k = 0; k < kTheoremCaseNames.size(); ++k) {
      std::map<std::string, Tally> tallies;
      for (const VerifiedRun& run : runs[c]) {
        if (run.theorem_case != static_cast<TheoremCase>(k)) continue;
        tallies[k == 0              ? "not covered"
                : run.meets_printed ? "printed met"
                                    : "printed not met"]
            .add(run);
        if (k > 0) tallies[run.meets_derived ? "derived met" : "derived not met"].add(run);
      }
      for (const char* label :
           {"not covered", "printed met", "derived met", "printed not met", "derived not met"}) {
        if (tallies.contains(label))
          cells.push_back({c, std::string(kTheoremCaseNames[k]), label, tallies[label]});
      }
    }
  }
  return cells;
}

Names with_tally_header(Names header) {
  header.insert(header.end(),
                {"Runs", "Meets", "Slower", "Nearby", "Diverges", "Inconcl.", "Meets [95%]"});
  return header;
}

std::string group_table(const VerificationReport& report) {
  Table table{"", "", with_tally_header({"Controller", report.grouping->name})};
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
      tally.append_to(rows.back());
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
      if (run.retrial) findings[finding_name(run)].push_back(&run);
    }
    for (const auto& [finding, runs] : findings) {
      text += fmt::format("  {}: {}, {}\n", printable(report.experiment.controllers[c].name),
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

}  // namespace

Table verdict_table(const Experiment& experiment, const Verification& runs) {
  Table table{"verdicts",
              fmt::format("Verdicts in {}, with Clopper-Pearson intervals. Meets: the guaranteed "
                          "rate, to 10%. Nearby: stays in a neighbourhood.",
                          counted(runs[0].size(), "scenario")),
              with_tally_header({"Controller", "Case", "Conditions"})};
  for (const Cell& cell : verdict_cells(runs)) {
    table.rows.push_back(
        {experiment.controllers[cell.controller].name, cell.theorem_case, cell.conditions});
    cell.tally.append_to(table.rows.back());
  }
  return table;
}

std::string verification_text(const VerificationReport& report) {
  const Table table = verdict_table(report.experiment, report.runs);
  return fmt::format("{}: horizon {}\n\n{}\n{}{}\n{}", printable(report.experiment.name),
                     report.experiment.horizon, table_text(table),
                     report.grouping ? group_table(report) + "\n" : "", table.caption,
                     retrial_text(report));
}

std::string verification_csv(const VerificationReport& report) {
  std::string text =
      "controller,scenario,theorem_case,meets_printed,meets_derived,verdict,decay,decay_low,"
      "decay_high,guaranteed_decay,predicted_decay,finding,replay\n";
  for (std::size_t c = 0; c < report.runs.size(); ++c) {
    for (const VerifiedRun& run : report.runs[c]) {
      const Estimate decay = run.decay();
      text += fmt::format("{},{},{},{:d},{:d},{}{},{},{}\n",
                          csv_text(report.experiment.controllers[c].name), run.scenario,
                          kTheoremCaseNames.at(static_cast<std::size_t>(run.theorem_case)),
                          run.meets_printed, run.meets_derived, name_of(run.judgement.verdict),
                          csv_numbers({decay.value, decay.low, decay.high, run.guaranteed_decay,
                                       run.predicted_decay}),
                          run.retrial ? finding_name(run) : "",
                          run.retrial ? csv_text(replay_of(report, c, run)) : "");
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
  for (std::size_t c = 0; c < report.runs.size(); ++c) {
    for (const VerifiedRun& run : report.runs[c]) {
      if (!run.retrial) continue;
      failures.push_back(
          JsonValue::object({{"controller", name(c)},
                             {"scenario", run.scenario},
                             {"verdict", std::string(name_of(run.judgement.verdict))},
                             {"finding", finding_name(run)},
                             {"replay", replay_of(report, c, run)}}));
    }
  }
  return JsonValue::object(
             {{"name", report.experiment.name}, {"verdicts", cells}, {"failures", failures}})
      .document();
}

}  // namespace seekbench
