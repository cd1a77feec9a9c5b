#include "analysis/tuning/tuning.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "analysis/data/runs.hpp"
#include "analysis/statistics/pairs.hpp"
#include "analysis/statistics/run_statistics.hpp"
#include "framework/expression/parser.hpp"
#include "framework/support/input_error.hpp"

namespace seekbench {
namespace {

// The training scenarios under each combination: cases[combination * count + scenario].
struct Training {
  std::size_t count = 0;
  std::vector<std::size_t> grid_slots;
  std::vector<Case> cases;
  std::set<std::size_t> tuned;   // slots that change with the combination
  std::set<std::size_t> random;  // slots that change with the scenario
};

Training draw_training(const Experiment& experiment) {
  const ScenarioSpace& space = *experiment.space;
  const std::uint64_t cells = space.design().cells();
  if (cells == 1)
    throw InputError(R"(there is nothing to tune: give the settings to try as {"grid": [...]})");
  Training training;
  training.count = std::max<std::size_t>(experiment.scenarios / cells, 1);
  for (std::size_t slot = 0; slot < space.slots().size(); ++slot) {
    if (space.slots()[slot].on_grid) training.grid_slots.push_back(slot);
  }
  for (std::uint64_t cell = 0; cell < cells; ++cell) {
    const Scenario combination = space.draw(cell);
    Overrides settings;
    for (const std::size_t slot : training.grid_slots) settings[slot] = combination[slot];
    for (std::uint64_t i = 0; i < training.count; ++i) {
      const Scenario& values =
          training.cases.emplace_back(Case{i, space.draw(i * cells, settings)}).values;
      for (std::size_t slot = 0; slot < space.slots().size(); ++slot) {
        if (values[slot] != training.cases[i].values[slot]) training.tuned.insert(slot);
        if (values[slot] != training.cases[cell * training.count].values[slot])
          training.random.insert(slot);
      }
    }
  }
  return training;
}

Exprs slots_in(const Value& parameter) {
  Exprs slots = parameter.items();
  std::erase_if(slots, [](Expr item) { return item.node().op != Op::kParameter; });
  return slots;
}

bool has_slot_among(const Value& parameter, const std::set<std::size_t>& slots) {
  return std::ranges::any_of(slots_in(parameter),
                             [&](Expr item) { return slots.contains(slot_of(item)); });
}

void refuse_what_cannot_be_tuned(const Experiment& experiment, const Training& training) {
  for (const auto& [name, value] : experiment.parameter_values) {
    if (value.is_scalar() || !has_slot_among(value, training.tuned)) continue;
    if (has_slot_among(value, training.random) ||
        depends_on(experiment.problem.formulas(), slots_in(value))) {
      throw InputError(fmt::format(
          "'{}' has an item on a grid, and another that is random or part of the problem; give "
          "them a parameter each",
          excerpt(name)));
    }
  }
  for (const std::size_t slot : training.tuned) {
    const std::string& name = experiment.space->slots()[slot].name;
    const bool in_problem = std::ranges::count(reachable(experiment.problem.formulas()),
                                               experiment.graph->parameter(slot)) > 0;
    if (in_problem)
      throw InputError(fmt::format(
          R"('{}' is part of the problem, so it cannot be tuned; draw it with "choice", not "grid")",
          excerpt(name)));
    if (training.random.contains(slot))
      throw InputError(
          fmt::format("'{}' depends on a grid and on a random value, so it has no one best value",
                      excerpt(name)));
  }
}

std::string literal_text(const Value& value, const Scenario& best) {
  if (value.is_scalar()) {
    const Node node = value.items()[0].node();
    return fmt::format("{}", node.op == Op::kParameter ? best[node.a] : node.value);
  }
  Names parts;
  for (std::size_t i = 0; i < value.shape()[0]; ++i)
    parts.push_back(literal_text(part_of(value, i), best));
  return "[" + join(parts) + "]";
}

// For the expressions of a typed law, which are no slots themselves.
std::string with_tuned_values(const std::string& text, const Experiment& experiment,
                              const Training& training, const Scenario& best) {
  std::string result;
  std::size_t copied = 0;
  for (Token token = token_at(text, 0); token.kind != Token::Kind::kEnd;
       token = token_at(text, token.end)) {
    const auto named = experiment.parameter_values.find(token.text);
    if (named == experiment.parameter_values.end() ||
        !has_slot_among(named->second, training.tuned))
      continue;
    result += fmt::format("{}({})", text.substr(copied, token.start - copied),
                          literal_text(named->second, best));
    copied = token.end;
  }
  return result + text.substr(copied);
}

// The JSON of a controller's field, with a plain number for each value that the grids change.
// `slot` is the name of the slot that it would have as a gain.
std::string fixed_setting(const Field& field, const std::string& slot, const Experiment& experiment,
                          const Training& training, const Scenario& best) {
  for (const std::size_t tuned : training.tuned) {
    const Slot& known = experiment.space->slots()[tuned];
    if (known.source == field.path() || (field.is_text() && known.name == slot))
      return fmt::format("{}", best[tuned]);
  }
  if (field.is_text())
    return json_quoted(with_tuned_values(field.text(), experiment, training, best));
  Names parts;
  if (field.is_list()) {
    for (const Field& item : field.items(0, SIZE_MAX))
      parts.push_back(
          fixed_setting(item, item_name(slot, parts.size()), experiment, training, best));
    return "[" + join(parts) + "]";
  }
  if (!field.is_object()) return field.dump();
  for (const std::string& key : field.keys()) {
    parts.push_back(json_quoted(key) + ": " +
                    fixed_setting(field.at(key), "", experiment, training, best));
  }
  return "{" + join(parts) + "}";
}

void fix_settings(const Field& controller, const std::string& prefix, const Experiment& experiment,
                  const Training& training, const Scenario& best) {
  for (const std::string& key : controller.keys()) {
    if (key == "name" || key == "type" || key == "read") continue;
    controller.set(key,
                   fixed_setting(controller.at(key), prefix + key, experiment, training, best));
  }
}

// Settings whose median is below precision tie, and the fastest of them wins. One that got there
// too soon to have a rate is faster than any that has one.
std::size_t best_setting(const std::vector<Readings>& scores, const std::vector<Readings>& rates,
                         Worse worse) {
  const auto is_bound = [&](std::size_t cell) {
    return median_of(scores[cell]).qualifier == Qualifier::kBelow;
  };
  const auto speed = [&](std::size_t cell) {
    std::vector<double> values = values_of(rates[cell]);
    std::ranges::replace_if(
        values, [](double rate) { return std::isnan(rate); }, kInfinity);
    return quantile(sorted_numbers(std::move(values)), 0.5);
  };
  std::size_t best = order_of_medians(scores, worse)[0];
  if (!is_bound(best)) return best;
  for (std::size_t cell = 0; cell < scores.size(); ++cell) {
    if (is_bound(cell) && speed(cell) > speed(best)) best = cell;
  }
  return best;
}

}  // namespace

Tuning tune(const Experiment& experiment, const Metric& metric,
            const std::function<void(double)>& on_progress) {
  const Training training = draw_training(experiment);
  refuse_what_cannot_be_tuned(experiment, training);
  const std::size_t cells = training.cases.size() / training.count;
  std::vector scores(experiment.controllers.size(), std::vector(cells, Readings(training.count)));
  auto rates = scores;
  SolveOptions options;
  options.on_progress = on_progress;
  options.audit = false;
  solve(experiment, training.cases, options, [&](const SolvedRun& run) {
    std::vector<double> values;
    const Scenario& scenario = training.cases[run.row].values;
    measure(experiment, scenario, run, {}, values);
    const ControllerRuns one(experiment, run.controller, scenario, std::move(values));
    const std::size_t cell = run.row / training.count;
    scores[run.controller][cell][run.row % training.count] = one.readings(metric.name)[0];
    rates[run.controller][cell][run.row % training.count] = one.readings("rate")[0];
  });

  Tuning tuning{{"tuning", "", {"controller"}}, ""};
  tuning.choices.caption = fmt::format(
      "The best of {} for each controller, on the same {}. These medians flatter: judge on fresh "
      "scenarios.",
      counted(cells, "setting"), counted(training.count, "training scenario"));
  for (const std::size_t slot : training.grid_slots)
    tuning.choices.header.push_back(experiment.space->slots()[slot].name);
  tuning.choices.header.insert(tuning.choices.header.end(),
                               {"median " + label_of(metric), "at the edge of"});
  const Field root = Field::parse(experiment.json);
  for (std::size_t c = 0; c < scores.size(); ++c) {
    const std::size_t cell = best_setting(scores[c], rates[c], metric.worse);
    const Estimate median = median_of(scores[c][cell]);
    const Scenario& best = training.cases[cell * training.count].values;
    const std::string& name = experiment.controllers[c].name;
    fix_settings(root.at("controllers").items(1, SIZE_MAX)[c], name + ".", experiment, training,
                 best);
    tuning.choices.rows.push_back({name});
    Names edges;
    for (const std::size_t slot : training.grid_slots) {
      tuning.choices.rows.back().emplace_back(best[slot]);
      const auto [least, most] = std::ranges::minmax_element(
          training.cases, {}, [&](const Case& item) { return item.values[slot]; });
      if (best[slot] == least->values[slot] || best[slot] == most->values[slot])
        edges.push_back(experiment.space->slots()[slot].name);
    }
    tuning.choices.rows.back().insert(
        tuning.choices.rows.back().end(),
        {Reading{median.value, median.qualifier}, edges.empty() ? "no grid" : join(edges)});
  }
  for (const auto& [name, value] : experiment.parameter_values) {
    if (has_slot_among(value, training.tuned)) root.at("parameters").erase(name);
  }
  root.set("seed", std::to_string(experiment.seed + 1));
  tuning.experiment = root.dump() + "\n";
  return tuning;
}

}  // namespace seekbench
