#pragma once

// Random values that change within a run. Each is a function of a key and a step's number, so it is
// the same in every pass, engine and split.

#include <string>

#include "framework/sampling/scenario_space.hpp"

namespace seekbench {

// The scenario's key for one purpose, in a slot that is added if it is not there yet. A whole
// number added to it gives the key of another stream.
Expr stream_key(ScenarioSpace& space, const Slot& slot, const std::string& purpose);

// A standard normal value that is drawn anew at each multiple of the interval, and held.
Expr held_normal(Expr key, Expr interval);

}  // namespace seekbench
