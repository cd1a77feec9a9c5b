#include "framework/config/equations.hpp"
#include <fmt/format.h>
#include <set>
#include "framework/expression/calculus.hpp"
#include "framework/support/input_error.hpp"

namespace seekbench {
namespace {

// A scalar goes for every item.
Exprs read_for_state(const Field& field, const std::string& slot, const Value& state,
                     const Vocabulary& vocabulary, NumberReader& reader) {
  const Value given = reader.value(field, slot, vocabulary);
  if (given.is_scalar())
    return Exprs(state.size(), given.items()[0]);  // NOLINT(*-braced-init-list)
  return items_of(field, given, state.shape(), ", the shape of the state's 'initial'");
}

Names keys_of(const Field& owner, const std::string& key) {
  return owner.has(key) ? owner.at(key).keys() : Names{};
}

}  // namespace

void add_word(const Field& list, const std::string& name, const Value& meaning,
              Vocabulary& vocabulary, const NumberReader& reader) {
  reader.check_new_name(list, name);
  if (!vocabulary.words.emplace(name, meaning).second) {
    throw InputError(
        fmt::format("{}: the name '{}' is already in use", list.path(), excerpt(name)));
  }
}

Equations read_equations(const Field& owner, const std::string& slot_prefix, std::size_t first,
                         Vocabulary& vocabulary, NumberReader& reader) {
  Graph& graph = reader.graph();
  Equations equations;
  const Vocabulary at_start = vocabulary;
  const Names states = keys_of(owner, "states");
  const std::string too_many =
      fmt::format("must have at most {} states, counting every item", kMostStates);
  if (states.size() > kMostStates) owner.at("states").refuse(too_many);
  std::set<std::string> columns;
  for (const std::string& name : states) {
    const Field state = owner.at("states").at(name);
    state.allow_only({"initial", "derivative"});
    const Value initial =
        reader.value(state.at("initial", "0"), slot_prefix + name + "_initial", at_start);
    if (equations.names.size() + initial.size() > kMostStates) owner.at("states").refuse(too_many);
    Exprs items;
    for (const std::string& column : item_names(name, initial.shape())) {
      if (!columns.insert(column).second)
        state.refuse(fmt::format("needs the name '{}', which another state has", excerpt(column)));
      items.push_back(graph.state(first + equations.names.size()));
      equations.names.push_back(column);
    }
    add_word(owner.at("states"), name, {initial.shape(), items}, vocabulary, reader);
    std::ranges::copy(at_start_time(initial.items()), std::back_inserter(equations.initial));
  }
  for (const std::string& name : keys_of(owner, "terms")) {
    const Value term = reader.value(owner.at("terms").at(name), slot_prefix + name, vocabulary);
    add_word(owner.at("terms"), name, term, vocabulary, reader);
  }
  for (const std::string& name : states) {
    std::ranges::copy(read_for_state(owner.at("states").at(name).at("derivative"),
                                     slot_prefix + name + "_derivative", vocabulary.words.at(name),
                                     vocabulary, reader),
                      std::back_inserter(equations.derivative));
  }
  return equations;
}

}  // namespace seekbench
