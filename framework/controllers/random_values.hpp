#pragma once

#include "framework/controllers/controller.hpp"

namespace seekbench {

// Adds the values of a law's "random" to its vocabulary, as signals of time.
void read_random_values(const Field& field, Controller& controller, Vocabulary& vocabulary,
                        NumberReader& reader);

}  // namespace seekbench
