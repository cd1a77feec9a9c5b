#include "framework/problems/problem.hpp"

#include "framework/expression/calculus.hpp"
#include "framework/problems/family.hpp"
#include "framework/problems/initial.hpp"

namespace seekbench {
namespace {

Problem read_typed_problem(const Field& field, NumberReader& reader) {
  Problem problem;
  for (const Field& item : field.at("optimum").items(1, kMostInputs)) {
    problem.optimum.push_back(reader.signal(item, item_name("optimum", problem.optimum.size())));
  }
  const Field cost = field.at("cost");
  if (!cost.is_text()) cost.refuse("must be an expression in double quotes");
  problem.cost = reader.signal(cost, "cost", problem.optimum.size());
  return problem;
}

}  // namespace

Expr Problem::at_optimum(Expr formula) const {
  return substitute(formula, formula.graph->states(optimum.size()), optimum);
}

Exprs Problem::formulas() const {
  Exprs all{cost};
  for (const Exprs* part : {&optimum, &initial}) all.insert(all.end(), part->begin(), part->end());
  return all;
}

Problem read_problem(const Field& field, NumberReader& reader) {
  const bool family = field.has("family");
  Names keys = family ? family_keys(field) : Names{"cost", "optimum"};
  keys.insert(keys.end(), {"family", "initial", "goal"});
  field.allow_only(keys);
  const bool maximize = field.at("goal", R"("minimize")").one_of({"minimize", "maximize"}) == 1;
  Problem problem =
      family ? read_family(field, maximize, reader) : read_typed_problem(field, reader);
  problem.maximize = maximize;
  const Field initial = family ? field.at("initial", R"({"ball": 0.5})") : field.at("initial");
  problem.initial = read_initial(initial, problem.optimum, reader);
  return problem;
}

}  // namespace seekbench
