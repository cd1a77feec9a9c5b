#pragma once

#include <string>
#include <vector>

#include "analysis/report/report_data.hpp"
#include "analysis/statistics/rank_tests.hpp"

namespace seekbench {

struct Pairing {
  std::size_t a;
  std::size_t b;
  PairedComparison result;  // `improvement` is the chance that a is the better; p is Holm-adjusted
};

// Every pair of controllers, the better first; beyond eight, the best against each of the others.
std::vector<Pairing> compare_controllers(const std::vector<std::vector<double>>& values,
                                         Worse worse);

// The controllers' errors when each is stopped as it uses up a budget that all can meet.
struct EqualBudget {
  std::string resource;
  std::vector<std::vector<double>>
      errors;                       // RMS over the last fifth of the time used, by controller
  std::vector<double> median_time;  // used, by controller
  bool coarse = false;              // some runs stop within their first five windows
};

// Equal time, equal dither cycles and equal peak frequency.
std::vector<EqualBudget> equal_budgets(const ReportData& data);

// RMS over [0.8 end, end], from the RMS in windows of length 1.
double rms_before(std::span<const double> rms, double end);

}  // namespace seekbench
