#include "framework/sampling/scenario_space.hpp"

#include <fmt/core.h>
#include <cmath>

#include <array>
#include <bit>

#include "framework/expression/tape.hpp"
#include "framework/support/input_error.hpp"
#include "framework/support/text.hpp"

namespace seekbench {

std::size_t ScenarioSpace::slot_named(const std::string& name) const {
  if (slot_by_name_.contains(name)) return slot_by_name_.at(name);
  Names known;
  for (const Slot& slot : slots_) known.push_back(slot.name);
  throw InputError(fmt::format("the experiment has no value named '{}'{}", excerpt(name),
                               suggestion(name, known)));
}

Exprs ScenarioSpace::add(const std::vector<Slot>& slots, Fill fill) {
  Exprs parameters;
  for (const Slot& slot : slots) {
    if (!slot_by_name_.try_emplace(slot.name, slots_.size()).second) {
      throw InputError(fmt::format("the name '{}' is needed to store {}; rename its other use",
                                   excerpt(slot.name), excerpt(slot.description)));
    }
    parameters.push_back(graph_->parameter(slots_.size()));
    slots_.push_back(slot);
  }
  steps_.push_back({slots.size(), std::move(fill)});
  return parameters;
}

Expr ScenarioSpace::add_formula(const Slot& slot, Expr formula) {
  if (formula.varies() == Varies::kNever) {
    return add({slot}, [value = formula.node().value](const Draw&, std::span<double> out) {
      out[0] = value;
    })[0];
  }
  return add({slot}, [tape = Tape({&formula, 1})](const Draw& draw, std::span<double> out) {
    out[0] = Evaluator(tape, draw.values)[0];
  })[0];
}

Expr ScenarioSpace::add_uniform(const Slot& slot, Expr low, Expr high) {
  const std::size_t axis = design_.add_axis(slot.name);
  return add({slot},
             [axis, tape = Tape(Exprs{low, high})](const Draw& draw, std::span<double> out) {
               const Evaluator ends(tape, draw.values);
               out[0] = ends[0] + draw.unit[axis] * (ends[1] - ends[0]);
             })[0];
}

void ScenarioSpace::add_rule(Rule rule) {
  steps_.push_back(
      {0, [rule = std::move(rule)](const Draw& draw, std::span<double>) { rule(draw.values); }});
}

Scenario ScenarioSpace::draw(std::uint64_t index, const Overrides& overrides,
                             std::optional<double> horizon) const {
  const auto afresh = [&] { return fill(index, overrides, horizon); };
  if (completions_.empty() || !overrides.empty() || horizon) return afresh();
  return drawn_.get(std::array{std::bit_cast<double>(index)}, afresh);
}

Scenario ScenarioSpace::fill(std::uint64_t index, const Overrides& overrides,
                             std::optional<double> horizon) const {
  const std::vector<double> unit = design_.point(index);
  Scenario values(slots_.size());
  std::size_t filled = 0;
  auto replacement = overrides.begin();
  try {
    for (const Step& step : steps_) {
      step.fill({index, unit, std::span(values).first(filled)},
                std::span(values).subspan(filled, step.slots));
      for (const std::size_t end = filled + step.slots; filled < end; ++filled) {
        if (slots_[filled].whole) values[filled] = std::round(values[filled]);
      }
      for (; replacement != overrides.end() && replacement->first < filled; ++replacement) {
        values[replacement->first] = replacement->second;
      }
    }
    for (const Completion& complete : completions_) complete(values, horizon.value_or(horizon_));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{} (scenario {})", error.what(), index));
  }
  return values;
}

}  // namespace seekbench
