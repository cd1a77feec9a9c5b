#pragma once

#include <cstddef>

#include "framework/controllers/law.hpp"

namespace seekbench {

// A typed law does not say what its dither is; its sines and cosines may.
void infer_dithers(Law& law, Graph& graph);

// The kernel computes a cosine of turns itself, where any other signal of time would need a fresh
// polynomial every cycle. A reshaped dither stays a signal, so that its corners are found.
void write_dithers_in_turns(Law& law);

}  // namespace seekbench
