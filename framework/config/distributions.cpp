#include "framework/config/distributions.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "framework/expression/conditions.hpp"
#include "framework/expression/tape.hpp"

namespace seekbench {
namespace {

constexpr std::size_t kMostListedValues = 10'000;

// A distribution with two arguments, drawn through its quantile function so that Sobol and Latin
// hypercube points keep their spread.
struct Continuous {
  const char* rule;
  bool (*accepts)(double a, double b);
  double (*quantile)(double a, double b, double unit);
  Expr (*from_normal)(Expr a, Expr b, Expr z);
};

Expr unit_from_normal(Expr z) { return 0.5 * (1 + call(Op::kErf, z / std::numbers::sqrt2)); }

const std::map<std::string, Continuous>& continuous_distributions() {
  static const std::map<std::string, Continuous> all{
      {"uniform",
       {"[low, high] with low <= high", [](double a, double b) { return a <= b; },
        [](double a, double b, double unit) { return a + unit * (b - a); },
        [](Expr a, Expr b, Expr z) { return a + unit_from_normal(z) * (b - a); }}},
      {"loguniform",
       {"[low, high] with 0 < low <= high", [](double a, double b) { return 0 < a && a <= b; },
        [](double a, double b, double unit) { return a * std::pow(b / a, unit); },
        [](Expr a, Expr b, Expr z) { return a * call(Op::kPow, b / a, unit_from_normal(z)); }}},
      {"normal",
       {"[mean, standard deviation] with a deviation of 0 or more",
        [](double /*mean*/, double b) { return b >= 0; },
        [](double a, double b, double unit) { return a + b * normal_quantile(unit); },
        [](Expr a, Expr b, Expr z) { return a + b * z; }}},
  };
  return all;
}

std::array<double, 2> ends_of_range(const Field& list) {
  const std::vector<Field> ends = list.items(2, 2);
  if (!(ends[0].number() < ends[1].number())) list.refuse("must be [low, high] with low < high");
  return {ends[0].number(), ends[1].number()};
}

Exprs read_arguments(const std::vector<Field>& items, NumberReader& reader) {
  Exprs arguments;
  for (const Field& item : items) arguments.push_back(reader.formula(item));
  return arguments;
}

ScenarioSpace::Fill continuous_fill(const Field& list, const Continuous& kind, const Slot& slot,
                                    NumberReader& reader) {
  Tape tape(read_arguments(list.items(2, 2), reader));
  const std::size_t axis = reader.space().design().add_axis(slot.name);
  return [=, tape = std::move(tape)](const Draw& draw, std::span<double> out) {
    const Evaluator given(tape, draw.values);
    if (!kind.accepts(given[0], given[1])) list.refuse(fmt::format("must be {}", kind.rule));
    out[0] = kind.quantile(given[0], given[1], draw.unit[axis]);
  };
}

ScenarioSpace::Fill listed_fill(const Field& list, bool grid, const Slot& slot,
                                NumberReader& reader) {
  Tape tape(read_arguments(list.items(1, kMostListedValues), reader));
  const std::size_t count = tape.outputs().size();
  Design& design = reader.space().design();
  if (grid) {
    return [count, stride = design.add_grid(count), tape = std::move(tape)](const Draw& draw,
                                                                            std::span<double> out) {
      out[0] = Evaluator(tape, draw.values)[draw.index / stride % count];
    };
  }
  return [count, axis = design.add_axis(slot.name), tape = std::move(tape)](const Draw& draw,
                                                                            std::span<double> out) {
    const auto place = static_cast<std::size_t>(draw.unit[axis] * static_cast<double>(count));
    out[0] = Evaluator(tape, draw.values)[std::min(place, count - 1)];
  };
}

Expr chosen_by_normal(const Exprs& choices, Expr z) {
  Expr value = choices[0];
  for (std::size_t k = 1; k < choices.size(); ++k) {
    const double share = static_cast<double>(k) / static_cast<double>(choices.size());
    value = selected(z - normal_quantile(share), choices[k], value);
  }
  return value;
}

}  // namespace

Exprs distributed_as(const Field& list, const std::string& kind, Exprs normals,
                     NumberReader& reader) {
  if (kind == "choice") {
    const Exprs choices = read_arguments(list.items(1, kMostListedValues), reader);
    afford(reader.graph(), 4 * choices.size() * normals.size());
    for (Expr& z : normals) z = chosen_by_normal(choices, z);
    return normals;
  }
  const Continuous& continuous = continuous_distributions().at(kind);
  const Exprs given = read_arguments(list.items(2, 2), reader);
  reader.space().add_rule([list, continuous, tape = Tape(given)](auto values) {
    const Evaluator ends(tape, values);
    if (!continuous.accepts(ends[0], ends[1]))
      list.refuse(fmt::format("must be {}", continuous.rule));
  });
  for (Expr& z : normals) z = continuous.from_normal(given[0], given[1], z);
  return normals;
}

Expr read_distribution(const Field& field, const Slot& slot, NumberReader& reader) {
  field.allow_only({"uniform", "loguniform", "normal", "choice", "grid", "range"});
  if (field.keys().size() != 1) {
    field.refuse("must name one distribution: uniform, loguniform, normal, choice, grid or range");
  }
  std::string kind = field.keys()[0];
  const Field list = field.at(kind);
  Slot drawn = slot;
  drawn.source = field.path();
  drawn.on_grid = kind == "grid";
  if (kind == "grid" || kind == "choice")
    return reader.space().add({drawn}, listed_fill(list, drawn.on_grid, slot, reader))[0];
  if (kind == "range") {  // any command but 'tune' draws from it
    drawn.range = ends_of_range(list);
    kind = drawn.range->front() > 0 ? "loguniform" : "uniform";
  }
  const Continuous& continuous = continuous_distributions().at(kind);
  return reader.space().add({drawn}, continuous_fill(list, continuous, slot, reader))[0];
}

}  // namespace seekbench
