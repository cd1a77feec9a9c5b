#include "framework/problems/problem.hpp"

#include <fmt/core.h>

#include <algorithm>
#include "framework/expression/calculus.hpp"
#include "framework/expression/switches.hpp"
#include "framework/problems/family.hpp"
#include "framework/problems/initial.hpp"

namespace seekbench {
namespace {

bool may_have_a_kink(Expr cost) {
  return std::ranges::any_of(reachable({&cost, 1}), [](Expr f) {
    const Op op = f.node().op;
    const bool is_root = op == Op::kSqrt || op == Op::kCbrt || op == Op::kPow;
    return f.varies() == Varies::kWithState && (is_switch(op) || is_root);
  });
}

// An optimum that is one formula may use terms, which cannot be read before the inputs are known.
std::size_t count_inputs(const Field& field, NumberReader& reader) {
  if (field.has("optimum") && field.at("optimum").is_list())
    return field.at("optimum").items(1, kMostInputs).size();
  if (reader.is_vector(field.at("initial"))) return reader.length(field.at("initial"), kMostInputs);
  const Field optimum = field.at("optimum");
  if (!optimum.is_text()) optimum.refuse("must be a list, or an expression that gives a vector");
  std::size_t count = 0;
  try {
    count = reader.value(optimum, "optimum", {}).size();
  } catch (const InputError& fault) {
    throw InputError(std::string(fault.what()) +
                     ". To use terms here, make 'initial' or 'optimum' a list, which gives the "
                     "number of inputs");
  }
  if (count > kMostInputs)
    optimum.refuse(fmt::format("has {} items, past the limit of {} inputs", count, kMostInputs));
  return count;
}

// The scenario's curves are the plant's states at rest, then an optimum that is not stated, then
// any found_cost.
Problem read_typed_problem(const Field& field, NumberReader& reader) {
  Graph& graph = reader.graph();
  Problem problem;
  const bool stated = field.has("optimum");
  if (stated && field.has("optimum_guess"))
    field.at("optimum_guess").refuse("is for a problem that states no optimum");
  const bool has_start = reader.is_vector(field.at("initial"));
  if (!stated && !has_start)
    field.at("initial").refuse("must be a list, since the problem states no optimum");
  const std::size_t n = count_inputs(field, reader);
  if (!stated) problem.initial = reader.numbers(field.at("initial"), "initial", n);

  Vocabulary vocabulary{graph.states(n), {}};
  problem.plant = read_equations(field, "", n, vocabulary, reader);
  const Field cost = field.at("cost");
  if (!cost.is_text()) cost.refuse("must be an expression in double quotes");
  problem.cost = reader.signal(cost, "cost", vocabulary);
  for (std::size_t k = 0; k < problem.plant.names.size(); ++k)
    problem.at_rest.push_back(graph.found(k));

  vocabulary.inputs.clear();
  std::erase_if(vocabulary.words, [](const auto& word) {
    return std::ranges::count(word.second.items(), Varies::kWithState, &Expr::varies) > 0;
  });
  if (stated) {
    const Field optimum = field.at("optimum");
    problem.optimum = items_of(optimum, reader.value(optimum, "optimum", vocabulary), {n},
                               ", one for each input");
  }
  for (std::size_t i = 0; !stated && i < n; ++i)
    problem.optimum.push_back(graph.found(problem.at_rest.size() + i));
  if (!stated && may_have_a_kink(problem.cost)) {
    const std::size_t first = problem.at_rest.size() + n;
    problem.found_cost = {graph.found(first), graph.found(first + 1)};
  }
  problem.guess = field.has("optimum_guess")
                      ? reader.numbers(field.at("optimum_guess"), "optimum_guess", n)
                      : problem.initial;
  return problem;
}

}  // namespace

Expr Problem::at_optimum(Expr formula) const {
  Exprs to = concatenated({optimum, at_rest});
  Exprs from = formula.graph->states(to.size());
  const Expr s = formula.graph->elapsed();
  for (std::size_t k = 0; k < found_cost.size(); ++k) {
    const Expr part = k == 0 ? cost : state_part(cost);
    from.push_back(part);
    to.push_back(found_cost[k]);
    // At an optimum the inputs' own motion adds nothing to the cost's rate.
    const Expr rate = derivative(part, s);
    if (rate.varies() != Varies::kWithState || !at_rest.empty()) continue;
    from.push_back(rate);
    to.push_back(derivative(found_cost[k], s));
  }
  return substitute(formula, from, to);
}

Exprs Problem::formulas() const {
  Exprs all = concatenated({{cost},
                            optimum,
                            initial,
                            guess,
                            plant.initial,
                            plant.derivative,
                            imperfections.bounds.low,
                            imperfections.bounds.high});
  if (imperfections.lag) all.push_back(*imperfections.lag);
  if (imperfections.delay) all.push_back(*imperfections.delay);
  if (imperfections.noise) all.push_back(imperfections.noise->signal);
  return all;
}

Names Problem::departures() const {
  Names names;
  if (!plant.names.empty()) names.emplace_back("the plant");
  if (!imperfections.bounds.low.empty()) names.emplace_back("bounds");
  if (imperfections.lag) names.emplace_back("lag");
  if (imperfections.delay) names.emplace_back("delay");
  if (imperfections.noise) names.emplace_back("noise");
  return names;
}

Problem read_problem(const Field& field, NumberReader& reader) {
  const bool family = field.has("family");
  Names keys =
      family ? family_keys(field) : Names{"cost", "optimum", "optimum_guess", "states", "terms"};
  keys.insert(keys.end(), {"family", "initial", "goal"});
  std::ranges::copy(imperfection_keys(), std::back_inserter(keys));
  field.allow_only(keys);
  const bool maximize = field.at("goal", R"("minimize")").one_of({"minimize", "maximize"}) == 1;
  Problem problem =
      family ? read_family(field, maximize, reader) : read_typed_problem(field, reader);
  problem.maximize = maximize;
  const Field initial = family ? field.at("initial", R"({"ball": 0.5})") : field.at("initial");
  if (problem.initial.empty()) problem.initial = read_initial(initial, problem.optimum, reader);
  problem.plant.initial =
      substitute(problem.plant.initial, reader.graph().states(problem.inputs()), problem.initial);
  problem.imperfections = read_imperfections(field, problem.inputs(), reader);
  return problem;
}

}  // namespace seekbench
