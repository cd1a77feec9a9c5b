#include "framework/config/equations.hpp"

#include <fmt/format.h>

#include <set>

#include "framework/config/events.hpp"
#include "framework/expression/calculus.hpp"
#include "framework/support/input_error.hpp"

namespace seekbench {
namespace {

Names keys_of(const Field& owner, const std::string& key) {
  return owner.has(key) ? owner.at(key).keys() : Names{};
}

Equations read_initial_states(const Field& states, const std::string& slot_prefix,
                              std::size_t first, Vocabulary& vocabulary, NumberReader& reader) {
  const std::string too_many =
      fmt::format("must have at most {} states, counting every item", kMostStates);
  if (states.keys().size() > kMostStates) states.refuse(too_many);
  const Vocabulary at_start = vocabulary;
  Equations equations;
  std::set<std::string> columns;
  for (const std::string& name : states.keys()) {
    const Field state = states.at(name);
    state.allow_only({"initial", "derivative", "next"});
    const Value initial =
        reader.value(state.at("initial", "0"), slot_prefix + name + "_initial", at_start);
    if (equations.names.size() + initial.size() > kMostStates) states.refuse(too_many);
    Exprs items;
    for (const std::string& column : item_names(name, initial.shape())) {
      if (!columns.insert(column).second)
        state.refuse(fmt::format("needs the name '{}', which another state has", excerpt(column)));
      items.push_back(reader.graph().state(first + equations.names.size()));
      equations.names.push_back(column);
    }
    add_word(states, name, {initial.shape(), items}, vocabulary, reader);
    std::ranges::copy(initial.items(), std::back_inserter(equations.initial));
  }
  equations.initial = at_start_time(vocabulary.delays->at_rest(equations.initial));
  return equations;
}

std::string key_of_motion(const Field& owner, const Field& state) {
  if (!state.has("next")) return "derivative";
  if (state.has("derivative")) state.refuse("must have 'derivative' or 'next', not both");
  if (!owner.has("sample_time"))
    state.at("next").refuse("is for a digital law, which has a 'sample_time'");
  return "next";
}

}  // namespace

Exprs Equations::formulas() const {
  Exprs all = concatenated({initial, derivative});
  for (const auto& step : next) all.push_back(step.second);
  for (const Event& event : events) {
    all.push_back(event.truth);
    all.insert(all.end(), event.values.begin(), event.values.end());
  }
  return all;
}

void Equations::rewrite_flow(const std::function<Expr(Expr)>& rewrite) {
  for (Expr& slope : derivative) slope = rewrite(slope);
  for (auto& step : next) step.second = rewrite(step.second);
}

void Equations::rewrite_events(const std::function<Expr(Expr)>& rewrite) {
  for (Event& event : events) {
    event.truth = rewrite(event.truth);
    for (Expr& value : event.values) value = rewrite(value);
  }
}

void add_word(const Field& list, const std::string& name, const Value& meaning,
              Vocabulary& vocabulary, const NumberReader& reader) {
  reader.check_new_name(list, name);
  if (!vocabulary.words.emplace(name, meaning).second) {
    throw InputError(
        fmt::format("{}: the name '{}' is already in use", list.path(), excerpt(name)));
  }
}

Exprs read_for_state(const Field& field, const std::string& slot, const Value& state,
                     const Vocabulary& vocabulary, NumberReader& reader) {
  const Value given = reader.value(field, slot, vocabulary);
  Exprs items = items_of(field, given, given.is_scalar() ? Shape{} : state.shape(),
                         ", the shape of the state's 'initial'");
  items.resize(state.size(), given.items()[0]);
  return items;
}

Equations read_equations(const Field& owner, const std::string& slot_prefix, std::size_t first,
                         Vocabulary& vocabulary, NumberReader& reader) {
  Equations equations;
  if (owner.has("states"))
    equations = read_initial_states(owner.at("states"), slot_prefix, first, vocabulary, reader);
  for (const std::string& name : keys_of(owner, "terms")) {
    const Value term = reader.value(owner.at("terms").at(name), slot_prefix + name, vocabulary);
    add_word(owner.at("terms"), name, term, vocabulary, reader);
  }
  for (const std::string& name : keys_of(owner, "states")) {
    const Field state = owner.at("states").at(name);
    const std::string key = key_of_motion(owner, state);
    for (const Expr item :
         read_for_state(state.at(key), fmt::format("{}{}_{}", slot_prefix, name, key),
                        vocabulary.words.at(name), vocabulary, reader)) {
      if (key == "next") equations.next[equations.derivative.size()] = item;
      equations.derivative.push_back(key == "next" ? reader.graph().constant(0) : item);
    }
  }
  if (owner.has("events"))
    equations.events = read_events(owner, slot_prefix, first, equations, vocabulary, reader);
  return equations;
}

}  // namespace seekbench
