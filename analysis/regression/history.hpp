#pragma once

#include <string>
#include <vector>

#include "analysis/figures/figure.hpp"
#include "analysis/regression/tracked_figures.hpp"
#include "analysis/statistics/intervals.hpp"
#include "analysis/tables/table.hpp"

namespace seekbench {

// A history file has a JSON object a line. Throws InputError, with the line.
std::vector<TrackedFigure> parse_history(const std::string& text);
std::string history_line(const TrackedFigure& figure);

// Whether a figure moved by more than a share, and so far that the intervals do not meet.
bool is_step(const Estimate& before, const Estimate& after, double threshold);

Table history_steps(const std::vector<TrackedFigure>& history, double threshold);

// A panel for each series, with its steps marked.
Figure history_chart(const std::vector<TrackedFigure>& history, double threshold);

}  // namespace seekbench
