#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "framework/config/field.hpp"
#include "framework/config/number_reader.hpp"
#include "framework/expression/graph.hpp"

namespace seekbench {

inline constexpr std::size_t kMostStates = 4096;  // of a plant, and of a law

// When the truth turns from 0 to 1, the states jump to the values.
struct Event {
  Expr truth;
  std::vector<std::size_t> states;  // by their places among the equations
  Exprs values;
};

// States with their differential equations, as a plant or a custom law types them.
struct Equations {
  Names names;
  Exprs initial;
  Exprs derivative;
  std::map<std::size_t, Expr> next;  // by place: a digital law's step, where it is not Euler's
  std::vector<Event> events;

  [[nodiscard]] Exprs formulas() const;
  // Replace the formulas of the derivatives and steps, and those of the events.
  void rewrite_flow(const std::function<Expr(Expr)>& rewrite);
  void rewrite_events(const std::function<Expr(Expr)>& rewrite);
};

// Throws InputError unless the name, a key of `list`, is free.
void add_word(const Field& list, const std::string& name, const Value& meaning,
              Vocabulary& vocabulary, const NumberReader& reader);

// A new value for a state, or its rate. A scalar goes for every item.
Exprs read_for_state(const Field& field, const std::string& slot, const Value& state,
                     const Vocabulary& vocabulary, NumberReader& reader);

// Reads the optional "states", "terms" and "events" of an object, and adds their names to the
// vocabulary. The states are numbered from `first`. A term is a named part that later expressions
// can share. A state with a `next` has a derivative of zero.
Equations read_equations(const Field& owner, const std::string& slot_prefix, std::size_t first,
                         Vocabulary& vocabulary, NumberReader& reader);

}  // namespace seekbench
