#include "analysis/theory/check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "analysis/statistics/intervals.hpp"
#include "analysis/tables/json_writer.hpp"
#include "analysis/tables/signal_facts.hpp"
#include "analysis/tables/text_table.hpp"
#include "framework/controllers/frequencies.hpp"
#include "framework/experiment/outside_parts.hpp"
#include "framework/forecast/warnings.hpp"

namespace seekbench {
namespace {

using Runs = std::vector<Conditions>;

constexpr auto kUnknownCode = static_cast<double>(Standing::kUnknown);

struct Fact {
  const char* key;
  const char* label;
  double (*of)(const Conditions&);
  bool is_condition = false;
};

template <auto kMember>
double member(const Conditions& c) {
  return std::invoke(kMember, c);
}

template <std::size_t kPlace>
double assumption(const Conditions& c) {
  return static_cast<double>(c.assumptions.evidence[kPlace].standing);
}

// A motion that was never examined is not known to be absent.
double optimum_moves(const Conditions& c) {
  const Assumptions& found = c.assumptions;
  const bool is_unknown = std::ranges::count(found.standings(), Standing::kUnknown) == 3;
  return is_unknown && !found.moving ? kUnknownCode : found.moving;
}

constexpr std::array<Fact, 6> kProblemFacts{{
    {"kappa1", "kappa1", [](const Conditions& c) { return c.assumptions.kappa1; }},
    {"kappa2", "kappa2", [](const Conditions& c) { return c.assumptions.kappa2; }},
    {"optimum_moves", "the optimum moves", optimum_moves, true},
    {"assumption_1", "Assumption 1, one minimiser", assumption<0>, true},
    {"assumption_2", "Assumption 2, strongly convex", assumption<1>, true},
    {"assumption_3", "Assumption 3, bounded motion", assumption<2>, true},
}};

constexpr std::array<Fact, 15> kControllerFacts{{
    {"exponent", "exponent, p or m", member<&Conditions::exponent>},
    {"exponent_low", "  its range, up to 1 from", member<&Conditions::exponent_low>},
    {"exponent_in_range", "  in range", member<&Conditions::exponent_in_range>, true},
    {"gain_product", "least k alpha", member<&Conditions::gain_product>},
    {"threshold_printed", "threshold, as printed", member<&Conditions::threshold_printed>},
    {"margin_printed", "  margin (above 1 passes)", member<&Conditions::margin_printed>},
    {"meets_printed", "  all conditions met", member<&Conditions::meets_printed>, true},
    {"threshold_derived", "threshold, as derived", member<&Conditions::threshold_derived>},
    {"margin_derived", "  margin", member<&Conditions::margin_derived>},
    {"meets_derived", "  all conditions met", member<&Conditions::meets_derived>, true},
    {"guaranteed_decay", "decay guaranteed if so", member<&Conditions::guaranteed_decay>},
    {"predicted_decay", "decay predicted", member<&Conditions::predicted_decay>},
    {"min_frequency_ratio", "least frequency ratio", member<&Conditions::min_frequency_ratio>},
    {"omega_estimate", "  positive for omega above", member<&Conditions::omega_estimate>},
    {"frequencies_cross", "shifted frequencies cross", member<&Conditions::frequencies_cross>,
     true},
}};

std::vector<double> sorted_values(const Fact& fact, const Runs& runs) {
  std::vector<double> values;
  for (const Conditions& run : runs) values.push_back(fact.of(run));
  return sorted_numbers(std::move(values));
}

std::string fact_text(const Fact& fact, const Runs& runs) {
  const std::vector<double> values = sorted_values(fact, runs);
  if (values.empty()) return "-";
  if (fact.is_condition) {
    const auto met = static_cast<std::size_t>(std::ranges::count(values, 1));
    const auto unknown = static_cast<std::size_t>(std::ranges::count(values, kUnknownCode));
    if (unknown == runs.size()) return "unknown";
    if (runs.size() == 1) return met > 0 ? "yes" : "no";
    return share_text(met, runs.size()) +
           (unknown > 0 ? ", unknown " + share_text(unknown, runs.size()) : "");
  }
  const std::string low = short_number(values.front());
  const std::string high = short_number(values.back());
  return low == high ? low : low + " to " + high;
}

void add_facts(std::span<const Fact> facts, const Runs& runs, JsonValue::Members& members) {
  JsonValue::Members shares;
  JsonValue::Members ranges;
  for (const Fact& fact : facts) {
    const std::vector<double> values = sorted_values(fact, runs);
    if (fact.is_condition) {
      const auto met = static_cast<std::size_t>(std::ranges::count(values, 1));
      members.emplace_back(fact.key, met == values.size());
      shares.emplace_back(fact.key, static_cast<double>(met) / static_cast<double>(values.size()));
    } else {
      members.emplace_back(fact.key, quantile(values, 0.5));
      ranges.emplace_back(fact.key,
                          std::vector<JsonValue>{quantile(values, 0), quantile(values, 1)});
    }
  }
  members.emplace_back("shares", JsonValue::object(shares));
  members.emplace_back("ranges", JsonValue::object(ranges));
}

// What stands most against an assumption: the first scenario that breaks it, or else leaves it
// open.
Evidence worst_evidence(const Check& check, std::size_t place) {
  const Runs& runs = check.sample.by_controller[0];
  for (const Standing standing : {Standing::kBroken, Standing::kUnknown}) {
    for (std::size_t row = 0; row < runs.size(); ++row) {
      Evidence evidence = runs[row].assumptions.evidence.at(place);
      if (evidence.standing != standing) continue;
      if (runs.size() > 1)
        evidence.found += fmt::format(" (scenario {})", check.sample.indices[row]);
      return evidence;
    }
  }
  return {};
}

const char* standing_word(Standing standing) {
  return std::array{"broken", "met", "unknown"}.at(static_cast<std::size_t>(standing));
}

std::string evidence_text(const Check& check) {
  const Experiment& experiment = check.experiment;
  std::string text;
  for (std::size_t place = 0; place < 3; ++place) {
    const Evidence evidence = worst_evidence(check, place);
    if (evidence.standing == Standing::kMet) continue;
    text += fmt::format("Assumption {} is {}: {}.\n", place + 1, standing_word(evidence.standing),
                        evidence.found);
  }
  if (!experiment.problem.is_surveyed()) return text;
  if (experiment.assumptions->exact) return text + "kappa1 and kappa2 are exact.\n";
  if (experiment.assumptions->is_quadratic(*experiment.landscape))
    return text + "The cost is quadratic in the inputs; its change with time is sampled.\n";
  return text + fmt::format(
                    "These are estimates, from samples: for kappa1 and kappa2 within the start's "
                    "distance of the\n"
                    "optimum, and for a second minimiser {}.\n",
                    experiment.landscape->bounded ? "within the bounds"
                                                  : "out to where a run counts as diverged");
}

std::vector<JsonValue> evidence_json(const Check& check) {
  std::vector<JsonValue> all;
  for (std::size_t place = 0; place < 3; ++place) {
    const Evidence evidence = worst_evidence(check, place);
    all.push_back(JsonValue::object(
        {{"standing", standing_word(evidence.standing)}, {"found", evidence.found}}));
  }
  return all;
}

std::string case_names(const Runs& runs) {
  Names names;
  for (std::size_t k = 0; k < kTheoremCaseNames.size(); ++k) {
    if (std::ranges::count(runs, static_cast<TheoremCase>(k), &Conditions::theorem_case) > 0) {
      names.emplace_back(kTheoremCaseNames[k]);
    }
  }
  return join(names);
}

const char* decay_kind(const Controller& controller) {
  return controller.type == "asymptotic" ? "order" : "rate";
}

Names uncovered_because(const Controller& controller) {
  if (controller.has_theorem()) return controller.departures;
  Names reasons{"its type"};
  reasons.insert(reasons.end(), controller.departures.begin(), controller.departures.end());
  return reasons;
}

std::string resonance_of(const Check& check, std::size_t c) {
  const Scenario scenario = check.experiment.space->draw(check.sample.indices[0]);
  const Controller& controller = check.experiment.controllers[c];
  const Exprs& known = controller.omega.empty() ? controller.listed_frequencies : controller.omega;
  if (known.empty() && check.experiment.problem.inputs() > 1) return "unknown";
  return find_resonance(slot_values(known, scenario)).value_or("none");
}

std::string controller_table(const Check& check) {
  std::vector<Names> rows;
  const auto add_row = [&](const std::string& label,
                           const std::function<std::string(std::size_t)>& cell) {
    rows.push_back({label});
    for (std::size_t c = 0; c < check.experiment.controllers.size(); ++c)
      rows.back().push_back(cell(c));
  };
  const auto& runs = check.sample.by_controller;
  add_row("", [&](std::size_t c) { return check.experiment.controllers[c].name; });
  add_row("theorem and case", [&](std::size_t c) { return case_names(runs[c]); });
  for (const Fact& fact : kControllerFacts) {
    add_row(fact.label, [&](std::size_t c) {
      const bool moot =
          fact.is_condition && std::isnan(runs[c][0].exponent) && &fact != &kControllerFacts.back();
      const std::string text = moot ? "-" : fact_text(fact, runs[c]);
      const bool is_decay = std::string_view(fact.key).ends_with("decay") && text != "-";
      return is_decay ? fmt::format("{} {}", decay_kind(check.experiment.controllers[c]), text)
                      : text;
    });
  }
  add_row("resonance", [&](std::size_t c) { return resonance_of(check, c); });
  add_row("dither cycles in all",
          [&](std::size_t c) { return short_number(check.work.cycles[c]); });
  return text_table(rows);
}

}  // namespace

Check::Check(const Experiment& checked)
    : experiment(checked),
      sample(assess_sample(checked)),
      work(estimate_work(checked)),
      warnings(find_warnings(checked, sample)) {
  if (const auto excess = excess_work(experiment, work))
    warnings.push_back("'run' will refuse this as " + *excess);
}

std::string check_text(const Check& check) {
  const Experiment& experiment = check.experiment;
  const std::size_t looked_at = check.sample.indices.size();
  std::string text = fmt::format(
      "{}: {}{}, horizon {}\n\n", printable(experiment.name),
      counted(experiment.scenarios, "scenario"),
      looked_at < experiment.scenarios ? fmt::format(" (a random {} checked)", looked_at) : "",
      experiment.horizon);
  text += signals_text(experiment.signals);
  std::vector<Names> rows;
  rows.reserve(kProblemFacts.size());
  for (const Fact& fact : kProblemFacts)
    rows.push_back({fact.label, fact_text(fact, check.sample.by_controller[0])});
  text += text_table(rows);
  text += evidence_text(check) + "\n";
  text += controller_table(check) + "\n";
  for (std::size_t c = 0; c < experiment.controllers.size(); ++c) {
    const Controller& controller = experiment.controllers[c];
    if (const Names reasons = uncovered_because(controller); !reasons.empty()) {
      text += fmt::format("The theorems do not cover '{}', because of {}.\n",
                          printable(controller.name), join(reasons));
    }
    if (std::ranges::count(check.sample.by_controller[c], TheoremCase::kExponentialMoving,
                           &Conditions::theorem_case) > 0) {
      text += fmt::format(
          "For '{}' the printed threshold bounds k alone, and the derived one k alpha.\n",
          printable(controller.name));
    }
  }
  return text +
         fmt::format("Work: {:.2g} dither cycles, roughly {} of one core{}.\n",
                     check.work.total_cycles, duration_text(check.work.core_seconds),
                     outside_parts(experiment).empty() ? "" : ", and what the outside code takes");
}

std::string check_json(const Check& check) {
  const Experiment& experiment = check.experiment;
  std::vector<JsonValue> controllers;
  for (std::size_t c = 0; c < experiment.controllers.size(); ++c) {
    const Controller& controller = experiment.controllers[c];
    JsonValue::Members members{{"name", controller.name},
                               {"type", controller.type},
                               {"theorem_case", case_names(check.sample.by_controller[c])},
                               {"not_covered_because", uncovered_because(controller)},
                               {"decay_kind", decay_kind(controller)},
                               {"resonance", resonance_of(check, c)},
                               {"cycles", check.work.cycles[c]}};
    add_facts(kControllerFacts, check.sample.by_controller[c], members);
    controllers.push_back(JsonValue::object(members));
  }
  JsonValue::Members members{{"name", experiment.name},
                             {"scenarios", experiment.scenarios},
                             {"scenarios_checked", check.sample.indices.size()},
                             {"estimated", !experiment.assumptions->exact}};
  add_facts(kProblemFacts, check.sample.by_controller[0], members);
  members.insert(members.end(), {{"assumptions", evidence_json(check)},
                                 {"signals", signals_json(experiment.signals)},
                                 {"controllers", controllers},
                                 {"cycles", check.work.total_cycles},
                                 {"core_seconds", check.work.core_seconds},
                                 {"warnings", check.warnings}});
  return JsonValue::object(members).document();
}

}  // namespace seekbench
