#pragma once

#include "framework/config/number_reader.hpp"

namespace seekbench {

// Reads {"uniform": [a, b]} and its kin, and adds the slot that is drawn from it.
Expr read_distribution(const Field& field, const Slot& slot, NumberReader& reader);

// Standard normal values, turned into values of a distribution with these arguments: "uniform",
// "loguniform", "normal" or "choice". Throws BadOperand if that is too large.
Exprs distributed_as(const Field& list, const std::string& kind, Exprs normals,
                     NumberReader& reader);

}  // namespace seekbench
