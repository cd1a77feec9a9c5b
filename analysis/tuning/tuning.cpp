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

void refuse_what_cannot_be_tuned(const Experiment& experiment, const Training& training) {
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

// For the expressions of a typed law, which are no slots themselves.
std::string with_tuned_values(std::string text, const Experiment& experiment,
                              const Training& training, const Scenario& best) {
  for (const std::string& name : experiment.parameters) {
    const std::size_t slot = experiment.space->slot_named(name);
    if (!training.tuned.contains(slot)) continue;
    const std::string value = fmt::format("({})", best[slot]);
    const auto is_word = [&](std::size_t at) {
      return at < text.size() && is_identifier(std::string{'_', text[at]});
    };
    for (std::size_t at = text.find(name); at != std::string::npos; at = text.find(name, at + 1)) {
      if (!is_word(at - 1) && !is_word(at + name.size())) text.replace(at, name.size(), value);
    }
  }
  return text;
}

// Puts a plain number in place of each of the controller's own that the grids change.
void fix_settings(const Field& field, const std::string& prefix, const Experiment& experiment,
                  const Training& training, const Scenario& best) {
  const bool is_controller = field.path().ends_with("]");
  const auto tuned_value = [&](const Field& item, const std::string& name) {
    for (const std::size_t slot : training.tuned) {
      if (experiment.space->slots()[slot].name == name) return fmt::format("{}", best[slot]);
    }
    return item.is_text() ? json_quoted(with_tuned_values(item.text(), experiment, training, best))
                          : item.dump();
  };
  for (const std::string& key : field.keys()) {
    const Field given = field.at(key);
    if (is_controller && (key == "name" || key == "type")) continue;
    if (key == "states" || key == "terms" || (given.is_object() && given.has("derivative"))) {
      fix_settings(given, given.has("derivative") ? prefix + key + "_" : prefix, experiment,
                   training, best);
    } else if (!given.is_list()) {
      field.set(key, tuned_value(given, prefix + key));
    } else {
      Names items;
      for (const Field& item : given.items(0, SIZE_MAX))
        items.push_back(tuned_value(item, item_name(prefix + key, items.size())));
      field.set(key, "[" + join(items) + "]");
    }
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
  for (const std::string& name : experiment.parameters) {
    if (training.tuned.contains(experiment.space->slot_named(name)))
      root.at("parameters").erase(name);
  }
  root.set("seed", std::to_string(experiment.seed + 1));
  tuning.experiment = root.dump() + "\n";
  return tuning;
}

}  // namespace seekbench
