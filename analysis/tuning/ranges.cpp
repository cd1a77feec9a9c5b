// Tuning by a search over ranges: those of the experiment, and those of its law files.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <numbers>
#include <optional>

#include "analysis/tuning/search.hpp"
#include "analysis/tuning/training.hpp"
#include "analysis/tuning/tuned_experiment.hpp"
#include "framework/experiment/outside_parts.hpp"
#include "framework/support/input_error.hpp"

namespace seekbench {
namespace {

// Knobs, and the slot of each.
struct Panel {
  std::vector<Knob> knobs;
  std::vector<std::size_t> slots;
  Names of_law;  // the last knobs are these settings of its law file

  void add(const Knob& knob, std::size_t slot) {
    knobs.push_back(knob);
    slots.push_back(slot);
  }
  [[nodiscard]] Overrides starts() const {
    Overrides values;
    for (std::size_t k = 0; k < knobs.size(); ++k) values[slots[k]] = knobs[k].start;
    return values;
  }
  [[nodiscard]] Overrides set_to(const std::vector<double>& values, Overrides others) const {
    for (std::size_t k = 0; k < knobs.size(); ++k) others[slots[k]] = values[k];
    return others;
  }
};

Panel stated_ranges(const Experiment& experiment) {
  const std::vector<Slot>& slots = experiment.space->slots();
  Panel panel;
  for (std::size_t slot = 0; slot < slots.size(); ++slot) {
    const auto& range = slots[slot].range;
    if (!range) continue;
    const auto [low, high] = *range;
    Knob knob{slots[slot].name, {low, high, low > 0}, 0, slots[slot].whole};
    knob.start = knob.value_at(0.5);
    panel.add(knob, slot);
  }
  return panel;
}

// A range belongs to each controller that reads it, or anything derived from it.
std::vector<Panel> share_out(const Experiment& experiment, const Panel& stated, Varying& varying) {
  const ScenarioSpace& space = *experiment.space;
  const Scenario first = space.draw(0, stated.starts());
  for (std::uint64_t i = 1; i < experiment.scenarios; ++i)
    add_differences(first, space.draw(i, stated.starts()), space, varying.random);
  std::vector<Panel> panels(experiment.controllers.size());
  for (std::size_t k = 0; k < stated.knobs.size(); ++k) {
    std::set<std::size_t> changed;
    for (const double place : {0.0, 0.51, 1.0}) {
      Overrides turned = stated.starts();
      turned[stated.slots[k]] = stated.knobs[k].value_at(place);
      try {
        add_differences(first, space.draw(0, turned), space, changed);
      } catch (const InputError&) {
        changed.insert(stated.slots[k]);  // the search will find that end to be refused
      }
    }
    varying.tuned.insert(changed.begin(), changed.end());
    for (std::size_t c = 0; c < panels.size(); ++c) {
      if (reads_any(experiment.controllers[c], changed))
        panels[c].add(stated.knobs[k], stated.slots[k]);
    }
  }
  return panels;
}

// Those that the controller does not give.
std::vector<Knob> free_settings(const Field& controller) {
  if (!controller.has("law")) return {};
  std::vector<Knob> knobs = knobs_of(parse_law(controller.at("law").dump(), "law", "law"));
  std::erase_if(knobs, [&](const Knob& knob) { return controller.has(knob.name); });
  return knobs;
}

// Only its order matters: the fewest failures, then the best median, then the fastest way to
// precision. The median alone would let a search trade half of the runs for the others.
double loss_of(const TrainingScores& setting, Worse worse) {
  const auto within_unit = [](double value) {
    constexpr double kTiny = 1e-30;  // so that small medians keep their digits
    return 0.5 + std::atan(std::asinh(value / kTiny) / 100) / std::numbers::pi;
  };
  const double median = worse == Worse::kLower ? -setting.median().value : setting.median().value;
  const double merit = setting.is_below_precision() ? within_unit(-setting.speed())
                       : std::isnan(median)         ? 2
                                                    : 1 + within_unit(median);
  return 3 * static_cast<double>(std::ranges::count_if(setting.scores, &Reading::failed)) + merit;
}

// The training scenarios under one trial's settings.
struct Trial {
  std::unique_ptr<Experiment> own;  // if the settings need one
  std::vector<Case> cases;
};

std::vector<Case> cases_under(const Experiment& experiment, const Overrides& settings) {
  std::vector<Case> cases;
  for (std::uint64_t i = 0; i < experiment.scenarios; ++i)
    cases.push_back({i, experiment.space->draw(i, settings)});
  return cases;
}

void give_settings(const Field& root, std::size_t controller, const Panel& panel,
                   const std::vector<double>& values) {
  const Field field = root.at("controllers").items(1, SIZE_MAX)[controller];
  const std::size_t first = values.size() - panel.of_law.size();
  for (std::size_t k = 0; k < panel.of_law.size(); ++k)
    field.set(panel.of_law[k], fmt::format("{}", values[first + k]));
}

// A setting that shapes the law, as a size does, cannot be replaced: it needs an experiment of its
// own. Throws InputError for settings that even this refuses.
Trial lay_out(const Experiment& experiment, std::size_t controller, const Panel& panel,
              const std::vector<double>& values, const Overrides& others) {
  const Overrides settings = panel.set_to(values, others);
  try {
    return {nullptr, cases_under(experiment, settings)};
  } catch (const InputError&) {
    if (panel.of_law.empty()) throw;
  }
  const Field root = Field::parse(experiment.json);
  give_settings(root, controller, panel, values);
  Trial trial{std::make_unique<Experiment>(root.dump()), {}};
  share_code(experiment, *trial.own);
  Overrides by_own_slot;
  for (const auto& [slot, value] : settings)
    by_own_slot[trial.own->space->slot_named(experiment.space->slots()[slot].name)] = value;
  trial.cases = cases_under(*trial.own, by_own_slot);
  return trial;
}

struct Searched {
  Found found;
  TrainingScores best;
  std::optional<Scenario> first_scenario;  // of the best, unless it had an experiment of its own
  std::size_t refused = 0;                 // trials
  std::string refusal;                     // the first
};

Searched search_for(const Experiment& experiment, std::size_t controller, const Panel& panel,
                    const Overrides& others, const TuneOptions& options) {
  constexpr double kRefused = 1e30;
  Searched result;
  double least = kRefused;
  const auto loss = [&](const std::vector<double>& values) {
    Trial trial;
    try {
      trial = lay_out(experiment, controller, panel, values, others);
    } catch (const InputError& error) {
      if (result.refused++ == 0) result.refusal = error.what();
      return kRefused;
    }
    const TrainingScores scores = train(trial.own ? *trial.own : experiment, controller,
                                        trial.cases, trial.cases.size(), options)[0];
    const double own = loss_of(scores, options.metric.worse);
    if (own < least) {
      least = own;
      result.best = scores;
      result.first_scenario = trial.own ? std::nullopt : std::optional(trial.cases[0].values);
    }
    return own;
  };
  result.found = search(panel.knobs, options.trials, experiment.seed, loss);
  if (result.best.scores.empty()) throw InputError(result.refusal);
  return result;
}

// All that follows from the experiment's own ranges at the best trial.
Scenario best_scenario(const Experiment& experiment, const Panel& panel, const Searched& searched,
                       const Overrides& others) {
  if (searched.first_scenario) return *searched.first_scenario;
  Overrides stated = panel.set_to(searched.found.values, others);
  for (const std::size_t slot : std::span(panel.slots).last(panel.of_law.size()))
    stated.erase(slot);
  return experiment.space->draw(0, stated);
}

std::vector<TableCell> choice_row(const std::string& name, const Panel& panel,
                                  const Searched& searched) {
  std::vector<Knob> knobs = panel.knobs;
  for (Knob& knob : knobs) {
    if (knob.name.starts_with(name + ".")) knob.name.erase(0, name.size() + 1);
  }
  const auto [settings, edges] = describe_settings(knobs, searched.found.values);
  return {name,
          settings.empty() ? "none to tune" : join(settings),
          searched.found.trials,
          searched.best.median(),
          static_cast<std::size_t>(std::ranges::count_if(searched.best.scores, &Reading::failed)),
          edges.empty() ? "none" : join(edges)};
}

}  // namespace

bool has_ranges(const Experiment& experiment) { return !stated_ranges(experiment).knobs.empty(); }

Tuning tune_over_ranges(const Experiment& experiment, const TuneOptions& options) {
  const Field root = Field::parse(experiment.json);
  const std::vector<Field> controllers = root.at("controllers").items(1, SIZE_MAX);
  const Panel stated = stated_ranges(experiment);
  Varying varying;
  std::vector<Panel> panels = share_out(experiment, stated, varying);
  refuse_what_cannot_be_tuned(experiment, varying);
  for (std::size_t c = 0; c < panels.size(); ++c) {
    for (const Knob& knob : free_settings(controllers[c])) {
      panels[c].add(knob,
                    experiment.space->slot_named(experiment.controllers[c].name + "." + knob.name));
      panels[c].of_law.push_back(knob.name);
    }
  }
  if (std::ranges::all_of(panels, [](const Panel& panel) { return panel.knobs.empty(); })) {
    throw InputError(
        R"(there is nothing to tune: give the settings to try as {"range": [low, high]} or {"grid": [...]})");
  }

  Table choices{
      "tuning",
      training_caption(counted(options.trials, "trial"), experiment.scenarios),
      {"controller", "settings", "trials", median_label(options), "failed", "at the edge of"}};
  std::vector<Scenario> best;
  std::vector<std::vector<double>> found;
  for (std::size_t c = 0; c < panels.size(); ++c) {
    const std::string& name = experiment.controllers[c].name;
    const Searched searched = search_for(experiment, c, panels[c], stated.starts(), options);
    best.push_back(best_scenario(experiment, panels[c], searched, stated.starts()));
    found.push_back(searched.found.values);
    choices.rows.push_back(choice_row(name, panels[c], searched));
    if (!panels[c].knobs.empty() && searched.found.trials < options.trials)
      choices.caption += fmt::format(" For {}, the search ran out of settings to try.", name);
    if (searched.refused > 0) {
      choices.caption += fmt::format(" For {}, the experiment refused {}, first with: {}.", name,
                                     counted(searched.refused, "trial"), searched.refusal);
    }
  }
  const Field tuned = tuned_experiment(experiment, varying, best);
  for (std::size_t c = 0; c < panels.size(); ++c) give_settings(tuned, c, panels[c], found[c]);
  return {choices, tuned.dump() + "\n"};
}

}  // namespace seekbench
