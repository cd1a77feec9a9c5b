#pragma once

#include "framework/config/equations.hpp"

namespace seekbench {

// The "events" of a law or a problem, whose other equations are read.
std::vector<Event> read_events(const Field& owner, const std::string& slot_prefix,
                               std::size_t first, const Equations& equations,
                               const Vocabulary& vocabulary, NumberReader& reader);

}  // namespace seekbench
