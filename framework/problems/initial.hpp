#pragma once

#include "framework/config/number_reader.hpp"

namespace seekbench {

// The inputs at the start: a list, or a point uniform in a box, ball or shell round the optimum.
// Such a region is measured in the scales, if there are any.
Exprs read_initial(const Field& field, const Exprs& optimum, const Exprs& scales,
                   NumberReader& reader);

}  // namespace seekbench
