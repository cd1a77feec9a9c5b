#include "framework/config/equations.hpp"
#include <fmt/format.h>
#include "framework/expression/calculus.hpp"
#include "framework/support/input_error.hpp"

namespace seekbench {
namespace {

constexpr std::size_t kMostStates = 128;

void add_word(const Field& list, const std::string& name, Expr meaning, Vocabulary& vocabulary,
              const NumberReader& reader) {
  reader.check_new_name(list, name);
  if (!vocabulary.words.emplace(name, meaning).second) {
    throw InputError(
        fmt::format("{}: the name '{}' is already in use", list.path(), excerpt(name)));
  }
}

}  // namespace

Equations read_equations(const Field& owner, const std::string& slot_prefix, std::size_t first,
                         Vocabulary& vocabulary, NumberReader& reader) {
  Graph& graph = reader.graph();
  Equations equations;
  if (owner.has("states")) equations.names = owner.at("states").keys();
  if (equations.names.size() > kMostStates) {
    owner.at("states").refuse(fmt::format("must have at most {} states", kMostStates));
  }
  const Vocabulary at_start = vocabulary;
  for (const std::string& name : equations.names) {
    const Field state = owner.at("states").at(name);
    state.allow_only({"initial", "derivative"});
    add_word(owner.at("states"), name, graph.state(first + equations.initial.size()), vocabulary,
             reader);
    const Expr initial =
        reader.signal(state.at("initial", "0"), slot_prefix + name + "_initial", at_start);
    equations.initial.push_back(at_start_time(initial));
  }
  for (const std::string& name : owner.has("terms") ? owner.at("terms").keys() : Names{}) {
    const Expr term = reader.signal(owner.at("terms").at(name), slot_prefix + name, vocabulary);
    add_word(owner.at("terms"), name, term, vocabulary, reader);
  }
  for (const std::string& name : equations.names) {
    const Field derivative = owner.at("states").at(name).at("derivative");
    equations.derivative.push_back(
        reader.signal(derivative, slot_prefix + name + "_derivative", vocabulary));
  }
  return equations;
}

}  // namespace seekbench
