#pragma once

#include <vector>

#include "analysis/data/runs.hpp"
#include "framework/storage/result_file.hpp"
#include "framework/support/text.hpp"

namespace seekbench {

// What a reader must know before any figure of this file: that it is a part, or averaged, or
// under limits.
Names result_caveats(const ResultFile& file);

// The same, and then which runs are below precision or repeat each other.
Names result_caveats(const ResultFile& file, const std::vector<ControllerRuns>& runs);

}  // namespace seekbench
