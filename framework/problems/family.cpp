#include "framework/problems/family.hpp"

#include <fmt/core.h>

#include "framework/problems/trajectory.hpp"

namespace seekbench {
namespace {

struct Family {
  std::string name;
  Names keys;
  BowlReader read;
};

const Family& named_family(const Field& problem) {
  static const std::vector<Family> families{
      {"quadratic", {}, read_quadratic},
      {"pseudo_huber", {"width"}, read_pseudo_huber},
  };
  return choose(problem.at("family"), families);
}

// A key that is left out takes the parameter of its name, if there is one.
Field kappa_field(const Field& problem, const std::string& name, std::string_view fallback,
                  const NumberReader& reader) {
  return problem.at(name, reader.is_named(name) ? json_quoted(name) : fallback);
}

Curvature read_curvature(const Field& field, bool one_curvature, NumberReader& reader) {
  const Expr kappa1 =
      reader.number(kappa_field(field, "kappa1", "1", reader), "kappa1", Range::kPositive);
  reader.publish("kappa1", kappa1);
  const Field upper = kappa_field(field, "kappa2", R"("kappa1")", reader);
  const bool replaced = one_curvature && !reader.is_named("kappa2");
  Expr kappa2 = reader.number(upper, replaced ? "kappa2_asked" : "kappa2", Range::kPositive);
  reader.space().add_rule([upper, low = slot_of(kappa1), high = slot_of(kappa2)](auto values) {
    if (values[high] >= values[low]) return;
    upper.refuse(fmt::format("gives {}, but must be at least kappa1, which is {}", values[high],
                             values[low]));
  });
  if (replaced) {
    kappa2 = reader.space().add_formula({"kappa2", "kappa1: one input has one curvature"}, kappa1);
  }
  reader.publish("kappa2", kappa2);
  // Literals are stored too: readers of a family's results rely on these two columns.
  reader.space().store(slot_of(kappa1));
  reader.space().store(slot_of(kappa2));
  return {kappa1, one_curvature ? kappa1 : kappa2};
}

}  // namespace

Names family_keys(const Field& problem) {
  Names keys = named_family(problem).keys;
  keys.insert(keys.end(), {"dimension", "kappa1", "kappa2", "trajectory", "optimal_cost"});
  return keys;
}

Problem read_family(const Field& field, bool maximize, NumberReader& reader) {
  const Family& family = named_family(field);
  const std::size_t n = field.at("dimension", "2").whole_number(1, kMostInputs);
  Problem problem;
  const Curvature curvature =
      read_curvature(field, n == 1 && family.read == read_quadratic, reader);

  const Trajectory optimum =
      read_trajectory(field.at("trajectory", R"({"type": "constant"})"), "optimum", n, reader);
  problem.optimum = optimum.position;
  const Expr speed_bound = reader.space().add_formula(
      {"speed_bound", "A bound on the optimum's speed for all time; infinite if there is none"},
      optimum.speed_bound);
  problem.known = {curvature, speed_bound, optimum.bounded};

  const Field level = field.at("optimal_cost", "0");
  if (is_trajectory(level)) {
    const Trajectory moving = read_trajectory(level, "optimal_cost", 1, reader);
    problem.cost = moving.position[0];
  } else {
    problem.cost = reader.signal(level, "optimal_cost");
  }

  const Exprs e = difference(reader.graph().states(n), problem.optimum);
  const Expr bowl = family.read(field, e, curvature, reader);
  problem.cost = maximize ? problem.cost - bowl : problem.cost + bowl;
  return problem;
}

}  // namespace seekbench
