#pragma once

#include "framework/controllers/controller.hpp"

namespace seekbench {

// A digital law remembers its past in shift registers: hidden states that replace its delays.
void replace_delays_by_registers(const Field& field, const Problem& problem, Controller& controller,
                                 NumberReader& reader);

}  // namespace seekbench
