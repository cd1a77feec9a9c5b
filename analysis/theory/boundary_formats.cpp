#include "analysis/theory/boundary_formats.hpp"

#include <fmt/core.h>

#include "analysis/tables/table.hpp"
#include "analysis/tables/text_table.hpp"

namespace seekbench {

std::string boundary_text(const Experiment& experiment, const std::string& searched,
                          const std::vector<Boundary>& boundaries, const Grouping& grouping) {
  const Names findings{"flips",        "not_monotone", "turns_inconclusive",
                       "always_meets", "never_meets",  "inconclusive"};
  std::vector<Names> rows{{"controller", grouping.name, "flips", "not monotone", "turns inconcl.",
                           "always", "never", "inconcl.", "bracket from (95%)", "to (95%)", "meets",
                           "closed form"}};
  for (std::size_t first = 0; first < boundaries.size(); first += experiment.scenarios) {
    for (const Group& group : grouping.groups) {
      std::map<std::string, std::size_t> counts;
      std::array<std::vector<double>, 3> columns;
      std::array<bool, 2> sides{};
      for (const std::size_t row : group.rows) {
        const Boundary& boundary = boundaries[first + row];
        const BoundarySearch::Bracket bracket = boundary.search.bracket();
        ++counts[boundary.search.finding()];
        if (std::isnan(bracket.low)) continue;
        columns[0].push_back(bracket.low);
        columns[1].push_back(bracket.high);
        columns[2].push_back(boundary.estimate);
        sides[bracket.passes_above ? 1 : 0] = true;
      }
      rows.push_back({experiment.controllers[boundaries[first].controller].name, group.label});
      for (const std::string& finding : findings)
        rows.back().push_back(std::to_string(counts[finding]));
      rows.back().insert(rows.back().end(),
                         {cell_text(quantile_estimate(sorted_numbers(columns[0]), 0.5)),
                          cell_text(quantile_estimate(sorted_numbers(columns[1]), 0.5)),
                          sides[0] ? (sides[1] ? "either" : "below") : (sides[1] ? "above" : "-"),
                          short_number(quantile(sorted_numbers(columns[2]), 0.5))});
    }
  }
  return fmt::format(
      "{}: where the verdict flips with {}, in {}, horizon {}\n\n{}\n"
      "always, never: meets the guaranteed rate over the whole range, or nowhere in it. Brackets "
      "are\n"
      "medians at the highest change of verdict. --format csv gives every scenario's.\n",
      printable(experiment.name), printable(searched), counted(experiment.scenarios, "scenario"),
      experiment.horizon, text_table(rows, 2));
}

std::string boundary_csv(const Experiment& experiment, const std::vector<Boundary>& boundaries) {
  std::string text = "controller,scenario,finding,low,high,closed_form,meets_above,flips";
  for (const std::string& name : experiment.parameters) text += "," + name;
  text += '\n';
  for (const Boundary& boundary : boundaries) {
    const BoundarySearch::Bracket bracket = boundary.search.bracket();
    const Scenario scenario = experiment.space->draw(boundary.scenario);
    text += fmt::format("{},{},{}{},{:d},{}",
                        csv_text(experiment.controllers[boundary.controller].name),
                        boundary.scenario, boundary.search.finding(),
                        csv_numbers({bracket.low, bracket.high, boundary.estimate}),
                        bracket.passes_above, bracket.flips);
    for (const std::string& name : experiment.parameters)
      text += csv_numbers({scenario[experiment.space->slot_named(name)]});
    text += '\n';
  }
  return text;
}

}  // namespace seekbench
