#include "framework/problems/imperfections.hpp"
#include <algorithm>

#include "framework/sampling/keyed_draws.hpp"

namespace seekbench {
namespace {

// A cubic B-spline over independent normal values, one for each interval, so that it is smooth and
// a function of time alone. The squares of its weights sum to 151/315 on average.
Expr unit_noise(Expr key, Expr interval) {
  const Expr position = key.graph->elapsed() / interval;
  const Expr knot = call(Op::kFloor, position);
  const Expr u = position - knot;
  const auto edge = [](Expr w) { return square(w) * w / 6; };
  const auto middle = [](Expr w) { return 2.0 / 3 + square(w) * (0.5 * w - 1); };
  const auto value = [&](double offset) { return call(Op::kNormal, key, knot + offset); };
  const Expr spline = edge(1 - u) * value(-1) + middle(u) * value(0) + middle(1 - u) * value(1) +
                      edge(u) * value(2);
  return std::sqrt(315.0 / 151) * spline;
}

Noise read_noise(const Field& problem, NumberReader& reader) {
  const Expr deviation = reader.number(problem.at("noise"), "noise", Range::kNotNegative);
  const Expr interval =
      reader.number(problem.at("noise_interval", "0.01"), "noise_interval", Range::kPositive);
  Noise noise{deviation, interval,
              stream_key(reader.space(),
                         {"noise_key", "The key of the scenario's measurement noise"}, "noise")};
  noise.stated = problem.has("noise_samples");
  noise.independent =
      noise.stated && problem.at("noise_samples").one_of({"smooth", "independent"}) == 1;
  return noise;
}

Bounds read_bounds(const Field& field, std::size_t inputs, NumberReader& reader) {
  const char* rule = "must be [low, high], or a list of such pairs, with low below high";
  if (!field.is_list()) field.refuse(rule);
  const bool shared = !field.items(1, std::max<std::size_t>(inputs, 2))[0].is_list();
  Bounds bounds;
  for (const Field& pair : shared ? std::vector{field} : field.items(inputs, inputs)) {
    if (!pair.is_list()) pair.refuse(rule);
    const std::vector<Field> ends = pair.items(2, 2);
    const Expr low = reader.number(ends[0], item_name("bound_low", bounds.low.size()));
    const Expr high = reader.number(ends[1], item_name("bound_high", bounds.low.size()));
    reader.space().add_rule([pair, rule, low = slot_of(low), high = slot_of(high)](auto values) {
      if (values[low] >= values[high]) pair.refuse(rule);
    });
    bounds.low.insert(bounds.low.end(), shared ? inputs : 1, low);
    bounds.high.insert(bounds.high.end(), shared ? inputs : 1, high);
  }
  return bounds;
}

bool is_on(const Field& problem, const std::string& key) {
  return problem.has(key) && !(problem.at(key).is_number() && problem.at(key).number() == 0);
}

}  // namespace

Expr Noise::signal(Expr stream) const {
  return deviation * (independent ? held_normal(stream, interval) : unit_noise(stream, interval));
}

Names imperfection_keys() {
  return {"bounds", "lag", "delay", "noise", "noise_interval", "noise_samples"};
}

Imperfections read_imperfections(const Field& problem, std::size_t inputs, NumberReader& reader) {
  Imperfections found;
  if (problem.has("bounds")) found.bounds = read_bounds(problem.at("bounds"), inputs, reader);
  if (is_on(problem, "lag")) found.lag = reader.number(problem.at("lag"), "lag", Range::kPositive);
  if (is_on(problem, "delay"))
    found.delay = reader.number(problem.at("delay"), "delay", Range::kNotNegative);
  if (is_on(problem, "noise")) found.noise = read_noise(problem, reader);
  for (const char* key : {"noise_interval", "noise_samples"}) {
    if (problem.has(key) && !problem.has("noise"))
      problem.at(key).refuse("needs the key 'noise' beside it");
  }
  return found;
}

}  // namespace seekbench
