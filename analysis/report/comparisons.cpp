#include "analysis/report/comparisons.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>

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
    const std::vector<double> total = data.ranked(c, "total_cycles");
    const std::vector<double> peak = data.stored(c, "peak_frequency");
    const std::vector<double> early = strided(data.stored(c, "window_cycles"), windows, 0);
    for (std::size_t row = 0; row < data.size(); ++row) {
      if (!(peak[row] > 0)) continue;  // a law without a dither sets no budget
      budgets.cycles[row] = std::min(budgets.cycles[row], total[row]);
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

std::vector<Pairing> compare_controllers(const std::vector<std::vector<double>>& values,
                                         Worse worse) {
  constexpr std::size_t kMostInAllPairs = 8;
  std::vector<std::pair<double, std::size_t>> order;
  order.reserve(values.size());
  for (const std::vector<double>& own : values) {
    order.emplace_back((worse == Worse::kHigher ? 1 : -1) * quantile(sorted_numbers(own), 0.5),
                       order.size());
  }
  std::ranges::sort(order);
  std::vector<Pairing> pairs;
  std::vector<double> p;
  for (std::size_t i = 0; i < (values.size() > kMostInAllPairs ? 1 : values.size()); ++i) {
    for (std::size_t j = i + 1; j < values.size(); ++j) {
      Pairing pair{order[i].second, order[j].second, {}};
      pair.result = compare_pairs(values[pair.a], values[pair.b], worse == Worse::kHigher);
      Estimate& chance = pair.result.improvement;
      if (worse == Worse::kLower) chance = {1 - chance.value, 1 - chance.high, 1 - chance.low};
      pairs.push_back(pair);
      p.push_back(pair.result.p);
    }
  }
  p = holm(p);
  for (std::size_t i = 0; i < pairs.size(); ++i) pairs[i].result.p = p[i];
  return pairs;
}

double rms_before(std::span<const double> rms, double end) {
  if (end <= 1) return rms[0];
  double sum = 0;
  for (auto w = static_cast<std::size_t>(0.8 * end); static_cast<double>(w) < end; ++w) {
    const auto start = static_cast<double>(w);
    const double overlap = std::min(start + 1, end) - std::max(start, 0.8 * end);
    if (overlap > 0) sum += overlap * rms[w] * rms[w];
  }
  return std::sqrt(sum / (0.2 * end));
}

std::vector<EqualBudget> equal_budgets(const ReportData& data) {
  const std::size_t windows = data.experiment.windows;
  const double window = data.experiment.horizon / static_cast<double>(windows);
  const Budgets budgets = common_budgets(data);
  std::vector<EqualBudget> all{
      {"time", {}, {}}, {"dither cycles", {}, {}}, {"peak frequency", {}, {}}};
  for (std::size_t c = 0; c < data.controllers(); ++c) {
    const std::vector<double> tail = data.ranked(c, "tail_rms_error");
    const std::vector<double> rms = data.ranked(c, "rms_error");
    const std::vector<double> cycles = data.stored(c, "window_cycles");
    const std::vector<double> total = data.stored(c, "total_cycles");
    const std::vector<double> peak = data.stored(c, "peak_frequency");
    std::vector<std::vector<double>> ends(all.size(),
                                          std::vector(data.size(), static_cast<double>(windows)));
    for (std::size_t row = 0; row < data.size(); ++row) {
      if (data.status[c][row] != 0) continue;
      const auto own = std::span(cycles).subspan(row * windows, windows);
      const std::vector<double> frequency = frequencies(own, total[row], window);
      ends[1][row] = time_of_use(own, 0, total[row], budgets.cycles[row]);
      ends[2][row] = time_of_use(frequency, 0, peak[row], budgets.frequency[row]);
    }
    for (std::size_t k = 0; k < all.size(); ++k) {
      std::vector<double>& errors = all[k].errors.emplace_back(tail);
      for (std::size_t row = 0; row < data.size(); ++row) {
        if (ends[k][row] == static_cast<double>(windows)) continue;
        errors[row] = rms_before(std::span(rms).subspan(row * windows, windows), ends[k][row]);
        all[k].coarse = all[k].coarse || ends[k][row] < 5;
      }
      all[k].median_time.push_back(window * quantile(sorted_numbers(ends[k]), 0.5));
    }
  }
  return all;
}

}  // namespace seekbench
