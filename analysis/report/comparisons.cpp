#include "analysis/report/comparisons.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>

#include "analysis/statistics/run_statistics.hpp"

namespace seekbench {
namespace {

// A resource's use at the windows' centres (0.5, 1.5, ...) and at the horizon. Returns the time, in
// windows, at which it passes the budget.
double time_of_use(std::span<const double> used, double at_start, double at_horizon,
                   double budget) {
  const auto windows = static_cast<double>(used.size());
  if (at_horizon <= budget * (1 + 1e-9)) return windows;
  double time = 0;
  double level = at_start;
  for (std::size_t w = 0; w <= used.size(); ++w) {
    const double next_time = std::min(static_cast<double>(w) + 0.5, windows);
    const double next = w < used.size() ? used[w] : at_horizon;
    if (next > budget)
      return time + (next_time - time) * std::max(0.0, (budget - level) / (next - level));
    time = next_time;
    level = next;
  }
  return windows;
}

// In rad/s at the windows' centres, from the cycles at their neighbours.
std::vector<double> frequencies(std::span<const double> cycles, double total, double window) {
  std::vector<double> found;
  for (std::size_t w = 0; w < cycles.size(); ++w) {
    const bool first = w == 0;
    const bool last = w + 1 == cycles.size();
    const double turns = (last ? total : cycles[w + 1]) - (first ? 0 : cycles[w - 1]);
    found.push_back(kTwoPi * turns / (window * (first || last ? 1.5 : 2)));
  }
  return found;
}

struct Budgets {
  std::vector<double> cycles;
  std::vector<double> frequency;
};

// The least that any controller uses; but none can be held below its first frequency.
Budgets common_budgets(const ReportData& data) {
  const std::size_t windows = data.experiment.windows;
  Budgets budgets{std::vector(data.size(), kInfinity), std::vector(data.size(), kInfinity)};
  std::vector<double> first_frequency(data.size(), 0);
  for (std::size_t c = 0; c < data.controllers(); ++c) {
    const std::vector<double> total = values_of(data.readings(c, "total_cycles"));
    const std::vector<double> peak = data.stored(c, "peak_frequency");
    const std::vector<double> early = strided(data.stored(c, "window_cycles"), windows, 0);
    for (std::size_t row = 0; row < data.size(); ++row) {
      if (!(peak[row] > 0)) continue;  // a law without a dither sets no budget
      budgets.cycles[row] = std::fmin(budgets.cycles[row], total[row]);
      budgets.frequency[row] = std::min(budgets.frequency[row], peak[row]);
      first_frequency[row] = std::max(
          first_frequency[row], kTwoPi * early[row] / data.experiment.timeline->window_center(0));
    }
  }
  for (std::size_t row = 0; row < data.size(); ++row)
    budgets.frequency[row] = std::max(budgets.frequency[row], first_frequency[row]);
  return budgets;
}

}  // namespace

std::vector<EqualBudget> equal_budgets(const ReportData& data) {
  const std::size_t windows = data.experiment.windows;
  const double window = data.experiment.horizon / static_cast<double>(windows);
  const Budgets budgets = common_budgets(data);
  std::vector<EqualBudget> all{
      {"time", {}, {}}, {"dither cycles", {}, {}}, {"peak frequency", {}, {}}};
  for (std::size_t c = 0; c < data.controllers(); ++c) {
    const Readings tail = data.readings(c, "tail_rms_error");
    const std::vector<double> rms = data.window_errors(c);
    const std::vector<double> cycles = data.stored(c, "window_cycles");
    const std::vector<double> total = values_of(data.readings(c, "total_cycles"));
    const std::vector<double> peak = data.stored(c, "peak_frequency");
    std::vector<std::vector<double>> ends(all.size(),
                                          std::vector(data.size(), static_cast<double>(windows)));
    for (std::size_t row = 0; row < data.size(); ++row) {
      if (data.ending(c, row) == Ending::kFailed) continue;
      const auto own = std::span(cycles).subspan(row * windows, windows);
      const std::vector<double> frequency = frequencies(own, total[row], window);
      ends[1][row] = time_of_use(own, 0, total[row], budgets.cycles[row]);
      ends[2][row] = time_of_use(frequency, 0, peak[row], budgets.frequency[row]);
    }
    for (std::size_t k = 0; k < all.size(); ++k) {
      Readings& errors = all[k].errors.emplace_back(tail);
      for (std::size_t row = 0; row < data.size(); ++row) {
        if (ends[k][row] == static_cast<double>(windows)) continue;
        Reading& error = errors[row];
        error.value = rms_before(std::span(rms).subspan(row * windows, windows), ends[k][row]);
        error.accuracy = error.value * data.runs[c].accuracy(data.rows[row]);
        const auto resolved = static_cast<double>(data.runs[c].resolved_windows(data.rows[row]));
        error.qualifier = ends[k][row] > resolved ? Qualifier::kBelow : Qualifier::kNone;
        all[k].coarse = all[k].coarse || ends[k][row] < 5;
      }
      all[k].median_time.push_back(window * quantile(sorted_numbers(ends[k]), 0.5));
    }
  }
  return all;
}

}  // namespace seekbench
