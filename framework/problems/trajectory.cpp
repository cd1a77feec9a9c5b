#include "framework/problems/trajectory.hpp"

#include <algorithm>
#include <cmath>

#include "framework/expression/tape.hpp"
#include "framework/problems/trajectory_shapes.hpp"
#include "framework/support/text.hpp"

namespace seekbench {
namespace {

constexpr std::size_t kMostAlternatives = 16;

Trajectory read_one(const Field& field, const std::string& name, std::size_t dimension,
                    NumberReader& reader) {
  const TrajectoryShape& shape = choose(field.at("type"), trajectory_shapes());
  Names keys = shape.keys;
  keys.insert(keys.end(), {"type", "center"});
  field.allow_only(keys);
  const Exprs center = reader.numbers(field.at("center", "0"), name + "_center", dimension);
  Trajectory trajectory = shape.read({field, name, dimension, reader});
  if (trajectory.bounded.graph == nullptr) trajectory.bounded = reader.graph().constant(1);
  for (std::size_t i = 0; i < dimension; ++i) {
    trajectory.position[i] = center[i] + trajectory.position[i];
  }
  return trajectory;
}

// Each one's type, with its place in the list if that type is listed twice.
Names names_of_alternatives(const std::vector<Field>& items) {
  Names types;
  for (const Field& item : items)
    types.emplace_back(choose(item.at("type"), trajectory_shapes()).name);
  Names names = types;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (std::ranges::count(types, types[i]) > 1) names[i] = item_name(types[i], i);
  }
  return names;
}

Trajectory read_alternatives(const std::vector<Field>& items, const std::string& name,
                             std::size_t dimension, NumberReader& reader) {
  ScenarioSpace& space = reader.space();
  const auto count = static_cast<double>(items.size());
  const Names choices = names_of_alternatives(items);
  const Expr pick = space.add(
      {{.name = name + "_type",
        .description =
            "Which of the listed trajectories is followed, counting from 1: " + join(choices),
        .choices = choices}},
      [count, axis = space.design().add_axis(name + "_type")](const Draw& draw, auto out) {
        out[0] = std::min(1 + std::floor(draw.unit[axis] * count), count);
      })[0];

  Trajectory mixed{Exprs(dimension, reader.graph().constant(0)), {}, reader.graph().constant(0)};
  Exprs bounds;
  for (const Field& item : items) {
    const Trajectory one = read_one(item, item_name(name, bounds.size()), dimension, reader);
    bounds.push_back(one.speed_bound);
    // 1 for the picked trajectory and 0 for the others.
    const Expr weight =
        call(Op::kMax, 1 - call(Op::kAbs, pick - static_cast<double>(bounds.size())), 0);
    for (std::size_t i = 0; i < dimension; ++i) {
      mixed.position[i] = mixed.position[i] + weight * one.position[i];
    }
    mixed.bounded = mixed.bounded + weight * one.bounded;
  }
  // Looked up, not weighted, since a bound may be infinite.
  mixed.speed_bound =
      space.add({{name + "_speed_bound", "the picked trajectory's bound", false}},
                [tape = Tape(bounds), slot = slot_of(pick)](const Draw& draw, auto out) {
                  const auto last = static_cast<double>(tape.outputs().size());
                  const double place = std::clamp(draw.values[slot], 1.0, last) - 1;
                  out[0] = Evaluator(tape, draw.values)[static_cast<std::size_t>(place)];
                })[0];
  return mixed;
}

}  // namespace

bool is_trajectory(const Field& field) {
  return field.is_list() || (field.is_object() && field.has("type"));
}

Trajectory read_trajectory(const Field& field, const std::string& name, std::size_t dimension,
                           NumberReader& reader) {
  if (field.is_list()) {
    return read_alternatives(field.items(1, kMostAlternatives), name, dimension, reader);
  }
  if (!field.is_object()) field.refuse(R"(must be like {"type": "sinusoids"}, or a list of such)");
  return read_one(field, name, dimension, reader);
}

}  // namespace seekbench
