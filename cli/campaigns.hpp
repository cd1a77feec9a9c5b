#pragma once

#include <string>

#include "cli/inputs.hpp"
#include "framework/runner/campaign.hpp"

namespace seekbench::cli {

// Checks the experiment, then runs it with warnings and progress on standard error.
void run_into(const Source& source, const CampaignOptions& options);

// The source's own result if it has one and no option changes it. Otherwise the experiment is run,
// into --output or a file that is gone once it is closed.
ResultFile result_of(const Source& source, const Arguments& arguments);

}  // namespace seekbench::cli
