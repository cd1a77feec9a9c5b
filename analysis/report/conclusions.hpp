#pragma once

#include "analysis/report/comparisons.hpp"

namespace seekbench {

// What the data shows, in plain sentences.
Names conclusions(const ReportData& data, const std::vector<Pairing>& pairs,
                  const std::vector<EqualBudget>& budgets);

// What the intervals mean under the experiment's sampling.
std::string sampling_note(const Experiment& experiment);

// The headline numbers as LaTeX macros.
std::string latex_macros(const ReportData& data, const std::vector<Pairing>& pairs);

}  // namespace seekbench
