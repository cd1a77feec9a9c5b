#include "framework/problems/initial.hpp"

#include <fmt/core.h>

#include "framework/expression/calculus.hpp"
#include "framework/problems/random_geometry.hpp"

namespace seekbench {
namespace {

Exprs offset_in_box(const Field& field, std::size_t n, NumberReader& reader) {
  const Expr half_width = reader.number(field, "initial_box", Range::kNotNegative);
  Exprs offset;
  for (std::size_t i = 0; i < n; ++i) {
    offset.push_back(reader.space().add_uniform(
        {item_name("initial_offset", i), "The start less the optimum"}, -half_width, half_width));
  }
  return offset;
}

Exprs offset_in_shell(Expr inner, Expr outer, std::size_t n, ScenarioSpace& space) {
  const std::size_t axis = space.design().add_axis("initial_distance");
  // Uniform in volume: r^n is uniform between inner^n and outer^n.
  const auto fill = [=, low = slot_of(inner), high = slot_of(outer)](const Draw& draw,
                                                                     std::span<double> out) {
    const auto power = static_cast<double>(n);
    const double radius = draw.values[high];
    const double hole = radius > 0 ? std::pow(draw.values[low] / radius, power) : 0;
    out[0] = radius * std::pow(hole + draw.unit[axis] * (1 - hole), 1 / power);
  };
  const Expr distance =
      space.add({{"initial_distance", "The distance from the start to the optimum"}}, fill)[0];
  Exprs offset = add_direction(space, {"initial_direction", "From the optimum to the start"}, n);
  for (Expr& component : offset) component = distance * component;
  return offset;
}

Exprs read_offset(const Field& field, std::size_t n, NumberReader& reader) {
  if (field.has("box")) return offset_in_box(field.at("box"), n, reader);
  ScenarioSpace& space = reader.space();
  if (field.has("ball")) {
    const Expr outer = reader.number(field.at("ball"), "initial_ball", Range::kNotNegative);
    const Expr none = space.add_formula({"initial_hole", "no hole", false}, outer - outer);
    return offset_in_shell(none, outer, n, space);
  }
  const Field shell = field.at("shell");
  if (!shell.is_list()) shell.refuse("must be [inner radius, outer radius]");
  const Exprs radii = reader.numbers(shell, "initial_shell", 2, Range::kNotNegative);
  space.add_rule([shell, inner = slot_of(radii[0]), outer = slot_of(radii[1])](auto values) {
    if (values[inner] > values[outer]) shell.refuse("must be [inner, outer] with inner <= outer");
  });
  return offset_in_shell(radii[0], radii[1], n, space);
}

}  // namespace

Exprs read_initial(const Field& field, const Exprs& optimum, const Exprs& scales,
                   NumberReader& reader) {
  const std::size_t n = optimum.size();
  if (reader.is_vector(field)) return reader.numbers(field, "initial", n);
  if (field.is_object()) field.allow_only({"box", "ball", "shell"});
  if (!field.is_object() || field.keys().size() != 1) {
    field.refuse(fmt::format(
        R"(must be a list of {}, or one of {{"box": h}}, {{"ball": r}}, {{"shell": [r1, r2]}})",
        counted(n, "value")));
  }
  Graph& graph = reader.graph();
  Exprs initial = read_offset(field, n, reader);
  for (std::size_t i = 0; i < n; ++i) {
    if (!scales.empty()) initial[i] = scales[i] * initial[i];
    initial[i] = reader.space().add_formula(
        {item_name("initial", i), "The input at the start"},
        substitute(optimum[i], graph.elapsed(), graph.constant(0)) + initial[i]);
  }
  return initial;
}

}  // namespace seekbench
