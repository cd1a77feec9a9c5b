// Tuning over every combination of the grids.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "analysis/statistics/pairs.hpp"
#include "analysis/statistics/run_statistics.hpp"
#include "analysis/tuning/training.hpp"
#include "analysis/tuning/tuned_experiment.hpp"

namespace seekbench {
namespace {

// The training scenarios under each combination: cases[combination * count + scenario].
struct GridCases {
  std::size_t count = 0;
  std::vector<std::size_t> grid_slots;
  std::vector<Case> cases;
  Varying varying;
};

GridCases draw_grid_cases(const Experiment& experiment) {
  const ScenarioSpace& space = *experiment.space;
  const std::uint64_t cells = space.design().cells();
  GridCases grid;
  grid.count = std::max<std::size_t>(experiment.scenarios / cells, 1);
  for (std::size_t slot = 0; slot < space.slots().size(); ++slot) {
    if (space.slots()[slot].on_grid) grid.grid_slots.push_back(slot);
  }
  for (std::uint64_t cell = 0; cell < cells; ++cell) {
    const Scenario combination = space.draw(cell);
    Overrides settings;
    for (const std::size_t slot : grid.grid_slots) settings[slot] = combination[slot];
    for (std::uint64_t i = 0; i < grid.count; ++i) {
      const Scenario& values =
          grid.cases.emplace_back(Case{i, space.draw(i * cells, settings)}).values;
      add_differences(values, grid.cases[i].values, space, grid.varying.tuned);
      add_differences(values, grid.cases[cell * grid.count].values, space, grid.varying.random);
    }
  }
  return grid;
}

// The slot, and all that is derived from it.
std::set<std::size_t> followers_of(std::size_t slot, const GridCases& grid,
                                   const ScenarioSpace& space) {
  std::set<std::size_t> changed{slot};
  const auto differs_there_alone = [&](const Scenario& values) {
    return std::ranges::all_of(grid.grid_slots, [&](std::size_t other) {
      return other == slot || values[other] == grid.cases[0].values[other];
    });
  };
  for (std::size_t i = 0; i < grid.cases.size(); ++i) {
    if (differs_there_alone(grid.cases[i].values))
      add_differences(grid.cases[i].values, grid.cases[i % grid.count].values, space, changed);
  }
  return changed;
}

// Settings whose median is below precision tie, and the fastest of them wins.
std::size_t best_setting(const std::vector<TrainingScores>& cells, Worse worse) {
  std::vector<Readings> scores;
  scores.reserve(cells.size());
  for (const TrainingScores& cell : cells) scores.push_back(cell.scores);
  std::size_t best = order_of_medians(scores, worse)[0];
  if (!cells[best].is_below_precision()) return best;
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    if (cells[cell].is_below_precision() && cells[cell].speed() > cells[best].speed()) best = cell;
  }
  return best;
}

}  // namespace

Tuning tune_over_grids(const Experiment& experiment, const TuneOptions& options) {
  const GridCases grid = draw_grid_cases(experiment);
  refuse_what_cannot_be_tuned(experiment, grid.varying);
  const std::vector<Slot>& slots = experiment.space->slots();

  Table choices{"tuning",
                training_caption(counted(grid.cases.size() / grid.count, "setting"), grid.count),
                {"controller"}};
  for (const std::size_t slot : grid.grid_slots) choices.header.push_back(slots[slot].name);
  choices.header.insert(choices.header.end(), {median_label(options), "at the edge of"});
  std::map<std::size_t, std::set<std::size_t>> followers;
  for (const std::size_t slot : grid.grid_slots)
    followers[slot] = followers_of(slot, grid, *experiment.space);
  std::vector<Scenario> chosen;
  for (std::size_t c = 0; c < experiment.controllers.size(); ++c) {
    const std::vector<TrainingScores> cells = train(experiment, c, grid.cases, grid.count, options);
    const std::size_t cell = best_setting(cells, options.metric.worse);
    const Scenario& best = chosen.emplace_back(grid.cases[cell * grid.count].values);
    std::vector<TableCell> row{experiment.controllers[c].name};
    Names edges;
    for (const std::size_t slot : grid.grid_slots) {
      if (!reads_any(experiment.controllers[c], followers[slot])) {
        row.emplace_back("not used");
        continue;
      }
      row.emplace_back(best[slot]);
      const auto [least, most] = std::ranges::minmax_element(
          grid.cases, {}, [&](const Case& item) { return item.values[slot]; });
      if (best[slot] == least->values[slot] || best[slot] == most->values[slot])
        edges.push_back(slots[slot].name);
    }
    row.insert(row.end(), {cells[cell].median(), edges.empty() ? "none" : join(edges)});
    choices.rows.push_back(row);
  }
  return {choices, tuned_experiment(experiment, grid.varying, chosen).dump() + "\n"};
}

}  // namespace seekbench
