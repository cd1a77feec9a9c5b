#pragma once

#include <span>
#include <vector>

#include "analysis/data/selection.hpp"
#include "analysis/statistics/intervals.hpp"

namespace seekbench {

// Bins for a first-order index: a value of its own for each of a few, else of equal count.
std::vector<Group> sensitivity_bins(const Column& parameter);

// The share of the outcome's variance that its means over the bins explain, less what chance would
// explain: a first-order Sobol index from given data. The interval is by the delta method.
Estimate first_order_index(const std::vector<Group>& bins, std::span<const double> outcome);

}  // namespace seekbench
