#pragma once

#include "framework/config/number_reader.hpp"

namespace seekbench {

// Reads {"uniform": [a, b]} and its kin, and adds the slot that is drawn from it.
Expr read_distribution(const Field& field, const Slot& slot, NumberReader& reader);

}  // namespace seekbench
