#include "analysis/regression/comparison_formats.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "analysis/tables/escape.hpp"
#include "analysis/tables/json_writer.hpp"
#include "analysis/tables/table.hpp"
#include "analysis/tables/text_table.hpp"

namespace seekbench {
namespace {

std::size_t count_of(const Comparison& comparison, Ruling ruling) {
  return static_cast<std::size_t>(std::ranges::count(comparison.changes, ruling, &Change::ruling));
}

std::string headline_of(const Comparison& comparison) {
  if (comparison.changes.empty()) return "Inconclusive: nothing was measured.";
  const Ruling ruling = comparison.ruling();
  const std::string figures = counted(comparison.changes.size(), "figure");
  if (ruling == Ruling::kUnchanged) return fmt::format("No regression in {}.", figures);
  return fmt::format("{} in {} of {}.", capitalised(std::string(name_of(ruling))),
                     count_of(comparison, ruling), figures);
}

std::string loss_text(const Estimate& loss) {
  if (std::isnan(loss.value)) return "-";
  if (loss.qualifier != Qualifier::kNone)
    return qualified_number(100 * loss.value, loss.qualifier) + "%";
  if (!std::isfinite(loss.high)) return fmt::format("{:+.1f}%", 100 * loss.value);
  return fmt::format("{:+.1f}% [{:+.1f}, {:+.1f}]", 100 * loss.value, 100 * loss.low,
                     100 * loss.high);
}

std::string ruling_text(const Change& change) {
  return fmt::format("{}{}{}", name_of(change.ruling), change.remark.empty() ? "" : ": ",
                     change.remark);
}

std::vector<Table> tables_of(const Comparison& comparison) {
  Table changes{"changes",
                "A loss above 0 is worse, with its 95% interval; p is Holm-adjusted. A regression "
                "has p below 0.05 and a loss above the threshold.",
                {comparison.kind == "speed" ? "benchmark" : "controller", "figure", "verdict",
                 "old", "new", "loss", "threshold", "p"}};
  for (const Change& c : comparison.changes) {
    changes.rows.push_back({c.subject, c.metric, ruling_text(c), Reading{c.before, c.before_is},
                            Reading{c.after, c.after_is}, loss_text(c.loss),
                            fmt::format("{:g}%", 100 * c.threshold), PValue{c.p}});
  }
  Table worst{
      "worst", "The scenarios that got most worse.", {"controller", "replay", "old", "new"}};
  for (const WorsenedRun& run : comparison.worst)
    worst.rows.push_back({run.controller, run.replay, run.before, run.after});
  std::vector<Table> tables{changes, worst};
  std::erase_if(tables, [](const Table& table) { return table.rows.empty(); });
  return tables;
}

}  // namespace

std::string comparison_text(const Comparison& comparison) {
  std::string text = headline_of(comparison) + "\n";
  for (const std::string& line : comparison.notes) text += printable(line) + "\n";
  for (const Table& table : tables_of(comparison))
    text += "\n" + table_text(table) + table.caption + "\n";
  return text;
}

std::string comparison_markdown(const Comparison& comparison) {
  std::string text = "**" + headline_of(comparison) + "**\n\n";
  for (const std::string& line : comparison.notes) text += "- " + markdown_text(line) + "\n";
  for (const Table& table : tables_of(comparison)) text += "\n" + table_markdown(table);
  return text;
}

std::string comparison_json(const Comparison& comparison) {
  std::vector<JsonValue> changes;
  changes.reserve(comparison.changes.size());
  for (const Change& c : comparison.changes) {
    changes.push_back(JsonValue::object({{"subject", c.subject},
                                         {"metric", c.metric},
                                         {"verdict", std::string(name_of(c.ruling))},
                                         {"remark", c.remark},
                                         {"old", c.before},
                                         {"new", c.after},
                                         {"old_bound", bound_name(c.before_is)},
                                         {"new_bound", bound_name(c.after_is)},
                                         {"loss_bound", bound_name(c.loss.qualifier)},
                                         {"loss", c.loss.value},
                                         {"loss_low", c.loss.low},
                                         {"loss_high", c.loss.high},
                                         {"threshold", c.threshold},
                                         {"p", c.p}}));
  }
  std::vector<JsonValue> worst;
  worst.reserve(comparison.worst.size());
  for (const WorsenedRun& run : comparison.worst) {
    worst.push_back(JsonValue::object({{"controller", run.controller},
                                       {"scenario", run.scenario},
                                       {"old", run.before.value},
                                       {"new", run.after.value},
                                       {"old_bound", bound_name(run.before.qualifier)},
                                       {"new_bound", bound_name(run.after.qualifier)},
                                       {"replay", run.replay}}));
  }
  return JsonValue::object({{"kind", comparison.kind},
                            {"verdict", std::string(name_of(comparison.ruling()))},
                            {"notes", comparison.notes},
                            {"changes", changes},
                            {"worst", worst}})
      .document();
}

std::string comparison_junit(const Comparison& comparison) {
  Comparison shown = comparison;
  if (shown.changes.empty())
    shown.changes.push_back({.subject = "all", .metric = "any", .remark = "nothing was measured"});
  std::string text = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuite name=\"seekbench {}\" tests=\"{}\" "
      "failures=\"{}\" errors=\"{}\">\n",
      shown.kind, shown.changes.size(), count_of(shown, Ruling::kRegressed),
      count_of(shown, Ruling::kInconclusive));
  for (const Change& change : shown.changes) {
    text += fmt::format(R"(  <testcase classname="{}" name="{}">)", html_text(change.subject),
                        change.metric);
    if (change.ruling >= Ruling::kInconclusive) {
      text += fmt::format(R"(<{} message="{}; loss {}"/>)",
                          change.ruling == Ruling::kRegressed ? "failure" : "error",
                          ruling_text(change), loss_text(change.loss));
    }
    text += "</testcase>\n";
  }
  return text + "  <system-out>" + html_text(join(shown.notes, " ")) +
         "</system-out>\n</testsuite>\n";
}

}  // namespace seekbench
