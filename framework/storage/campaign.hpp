#pragma once

#include <functional>
#include <string>

#include "framework/campaign/experiment.hpp"

namespace seekbench {

struct CampaignOptions {
  std::string output;
  bool replace = false;
  std::function<void(double)> on_progress = [](double /*work*/) {};  // as in SolveOptions
};

// Runs every scenario, a batch at a time, into a result file.
void run_campaign(const Experiment& experiment, const CampaignOptions& options);

}  // namespace seekbench
