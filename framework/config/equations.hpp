#pragma once

#include <string>
#include "framework/config/field.hpp"
#include "framework/config/number_reader.hpp"
#include "framework/expression/graph.hpp"

namespace seekbench {

inline constexpr std::size_t kMostStates = 4096;  // of a plant, and of a law

// States with their differential equations, as a plant or a custom law types them.
struct Equations {
  Names names;
  Exprs initial;
  Exprs derivative;
};

// Throws InputError unless the name, a key of `list`, is free.
void add_word(const Field& list, const std::string& name, const Value& meaning,
              Vocabulary& vocabulary, const NumberReader& reader);

// Reads the optional "states" and "terms" of an object, and adds their names to the vocabulary. The
// states are numbered from `first`. A term is a named part that later expressions can share.
Equations read_equations(const Field& owner, const std::string& slot_prefix, std::size_t first,
                         Vocabulary& vocabulary, NumberReader& reader);

}  // namespace seekbench
