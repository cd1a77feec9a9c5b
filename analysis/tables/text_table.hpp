#pragma once

#include <string>
#include <vector>

#include "analysis/data/reading.hpp"
#include "analysis/statistics/intervals.hpp"
#include "framework/support/text.hpp"

namespace seekbench {

// Aligned columns for a terminal. The first row is the header, and `left` columns are flush left.
std::string text_table(const std::vector<Names>& rows, std::size_t left = 1);

// Three significant digits; "-" for no number.
std::string short_number(double value);

// The same, or "below 2.3e-13" rounded outwards, or "infinite"; `infinity` names any other.
std::string qualified_number(double value, Qualifier qualifier,
                             const std::string& infinity = "failed");

// "upper" or "lower" for a bound, else empty.
std::string bound_name(Qualifier qualifier);

// A percentage that reads 0% or 100% only when it is exactly that.
std::string share_text(std::size_t part, std::size_t whole);

// "97.2% [96.1, 98.0]", rounded outwards.
std::string percent_interval_text(const Estimate& share);

}  // namespace seekbench
