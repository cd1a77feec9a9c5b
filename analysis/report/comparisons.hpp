#pragma once

#include <string>
#include <vector>

#include "analysis/report/report_data.hpp"
#include "analysis/statistics/pairs.hpp"

namespace seekbench {

// The controllers' errors when each is stopped as it uses up a budget that all can meet.
struct EqualBudget {
  std::string resource;
  std::vector<Readings> errors;     // RMS over the last fifth of the time used, by controller
  std::vector<double> median_time;  // used, by controller
  bool coarse = false;              // some runs stop within their first five windows
};

// Equal time, equal dither cycles and equal peak frequency.
std::vector<EqualBudget> equal_budgets(const ReportData& data);

}  // namespace seekbench
