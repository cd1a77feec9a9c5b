#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "analysis/report/report_figures.hpp"
#include "analysis/statistics/run_statistics.hpp"
#include "analysis/tables/escape.hpp"
#include "framework/support/parallel.hpp"
#include "framework/theory/signal_range.hpp"

namespace seekbench {
namespace {

Names controller_names(const ReportData& data) {
  Names names;
  for (std::size_t c = 0; c < data.controllers(); ++c) names.push_back(data.name(c));
  return names;
}

std::string series(std::size_t x, std::size_t y, const std::string& style, const ReportData& data,
                   std::size_t c) {
  return fmt::format("data skip 1 using {}:{} with {} {} title {}", x, y, style,
                     line_style(c, false), figure_label(data.name(c)));
}

double middle(const std::vector<double>& values) { return quantile(sorted_numbers(values), 0.5); }

// For each probability, that quantile in every window.
std::vector<std::vector<double>> window_quantiles(const std::vector<double>& table,
                                                  std::size_t windows,
                                                  const std::vector<double>& probabilities) {
  std::vector curves(probabilities.size(), std::vector<double>(windows));
  parallel_for(windows, [&](std::size_t w) {
    const std::vector<double> sorted = sorted_numbers(strided(table, windows, w));
    for (std::size_t k = 0; k < curves.size(); ++k)
      curves[k][w] = quantile(sorted, probabilities[k]);
  });
  return curves;
}

// How many windows come before the median run's error is only a bound.
std::size_t resolved_windows(const ReportData& data, std::size_t c) {
  Rows counts;
  for (const std::size_t row : data.rows) counts.push_back(data.runs[c].resolved_windows(row));
  std::ranges::sort(counts);
  return counts[(counts.size() - 1) / 2];
}

// The predicted decay over the last half of the median curve, at the level of its last fifth.
std::vector<double> theory_curve(const ReportData& data, std::size_t c,
                                 const std::vector<double>& times,
                                 const std::vector<double>& median) {
  const Controller& controller = data.experiment.controllers[c];
  const double decay = middle(data.stored(c, "predicted_decay"));
  if (!controller.has_theorem() || std::isnan(decay) || median.empty()) return {};
  const double beta = controller.type == "asymptotic"
                          ? middle(data.parameter(controller.name + ".beta").values)
                          : 0;
  const auto shape = [&](std::size_t w) {
    return -decay * (beta > 0 ? std::log1p(beta * times[w]) : times[w]);
  };
  std::vector<double> levels;
  for (std::size_t w = median.size() * 4 / 5; w < median.size(); ++w)
    levels.push_back(std::log(median[w]) - shape(w));
  std::vector<double> curve(times.size(), kNaN);
  for (std::size_t w = median.size() / 2; w < median.size(); ++w)
    curve[w] = std::exp(mean(levels) + shape(w));
  return curve;
}

// The share of all runs at or below each value, in at most some hundred steps.
Figure cumulative(const ReportData& data, Figure figure, const std::string& label,
                  const std::vector<std::vector<double>>& values, bool log_x, double end,
                  const Extent& if_none = {}) {
  constexpr std::size_t kMostSteps = 400;
  Names clauses;
  std::vector<std::size_t> xs;
  Extent range;
  for (const std::vector<double>& own : values) {
    for (const double value : own) {
      if (std::isfinite(value) && (value > 0 || !log_x)) range.include(value);
    }
  }
  if (range.low > range.high) range = if_none;  // a paper that has the figure must not lose it
  if (range.low > range.high) return {};
  for (std::size_t c = 0; c < values.size(); ++c) {
    const std::vector<double> sorted = sorted_numbers(values[c]);
    if (sorted.empty()) continue;
    const auto share_to = [&](double x) {
      return static_cast<double>(std::ranges::upper_bound(sorted, x) - sorted.begin()) /
             static_cast<double>(sorted.size());
    };
    std::vector<double> x{range.low};
    std::vector<double> y{share_to(std::nextafter(range.low, -kInfinity))};
    const auto step_at = [&](double at) {
      x.push_back(at);
      y.push_back(share_to(at));
    };
    const std::size_t stride = 1 + sorted.size() / kMostSteps;
    for (std::size_t i = 0; i < sorted.size(); i += stride) {
      if (sorted[i] >= range.low && sorted[i] <= range.high) step_at(sorted[i]);
    }
    step_at(std::fmax(end, range.high));
    xs.push_back(figure.add(data.name(c) + " value", x));
    clauses.push_back(series(xs.back(), figure.add(data.name(c) + " share", y), "steps", data, c));
  }
  figure.add_key(controller_names(data));
  if (log_x) figure.log_axis('x', xs);
  if (!log_x && range.high > range.low) figure.commands += "set autoscale xfix\n";
  if (!std::isnan(end)) figure.commands += fmt::format("set xrange [0:{}]\n", end);
  figure.commands +=
      fmt::format("set yrange [0:1.02]\nset xlabel {}\nset ylabel 'Share of all runs'\n",
                  gnuplot_string(label));
  figure.plot(clauses);
  return figure;
}

}  // namespace

Figures error_curves(const ReportData& data) {
  const std::size_t windows = data.experiment.windows;
  const std::string method = fmt::format(
      "the median over {}, and a band from the first to the third quartile. Failed runs rank "
      "worst.{}",
      data.sample_text(),
      data.any_below_precision() ? " Where a curve ends in a triangle, the error is too small to "
                                   "resolve from then on, and below that level."
                                 : "");
  Figures figures{
      {"error_against_time", "RMS tracking error in each window: " + method},
      {"error_against_cycles",
       "RMS tracking error against the median number of dither cycles spent: " + method}};
  std::vector<double> times;
  for (std::size_t w = 0; w < windows; ++w)
    times.push_back(data.experiment.timeline->window_center(w));
  std::array<Names, 2> titles;
  std::array<Names, 2> bands;
  std::array<Names, 2> lines;
  std::array<std::vector<std::size_t>, 2> ys;
  std::vector<std::size_t> cycle_columns;
  Names theory;
  figures[0].add("time", times);
  bool any = false;
  for (std::size_t c = 0; c < data.controllers(); ++c) {
    auto curves = window_quantiles(data.window_errors(c), windows, {0.25, 0.5, 0.75});
    any = any || std::isfinite(curves[1][0]);
    const std::size_t resolved = resolved_windows(data, c);
    std::vector<double> bound(windows, kNaN);
    if (resolved < windows) bound[resolved] = curves[1][resolved];
    for (std::vector<double>& curve : curves) curve.resize(std::min(resolved + 1, windows));
    std::vector<double> cycles =
        window_quantiles(data.stored(c, "window_cycles"), windows, {0.5})[0];
    std::ranges::replace(cycles, 0, kNaN);  // a logarithmic axis has no place for it
    const bool dithers = std::ranges::any_of(cycles, [](double count) { return count > 0; });
    if (dithers) cycle_columns.push_back(figures[1].add(data.name(c) + " cycles", cycles));
    for (std::size_t k = 0; k < (dithers ? 2 : 1); ++k) {
      titles[k].push_back(data.name(c));
      const std::size_t x = k == 0 ? 1 : cycle_columns.back();
      const std::size_t low = figures[k].add(data.name(c) + " q25", curves[0]);
      figures[k].add(data.name(c) + " median", curves[1]);
      figures[k].add(data.name(c) + " q75", curves[2]);
      ys[k].insert(ys[k].end(), {low, low + 1, low + 2});
      // An infinite quartile fills the band to the top.
      bands[k].push_back(fmt::format(
          "data skip 1 using {0}:{1}:(${2} < 1e99 ? ${2} : 1e99) with filledcurves {3} notitle", x,
          low, low + 2, band_style(c)));
      lines[k].push_back(series(x, low + 1, "lines", data, c));
      if (resolved == windows) continue;
      lines[k].push_back(fmt::format(
          "data skip 1 using {}:{} with points pointtype 11 pointsize marks linecolor '{}' notitle",
          x, figures[k].add(data.name(c) + " bound", bound), shade_of(c, 0)));
    }
    curves[1].resize(resolved);
    if (const std::vector<double> curve = theory_curve(data, c, times, curves[1]); !curve.empty()) {
      theory.push_back(
          fmt::format("data skip 1 using 1:{} with lines linewidth 0.8 linecolor 'black' {}",
                      figures[0].add(data.name(c) + " theory", curve),
                      theory.empty() ? "title 'theory'" : "notitle"));
    }
  }
  if (!any) return {};
  if (!theory.empty())
    figures[0].caption += " Thin black lines have the slope that averaging predicts.";
  lines[0].insert(lines[0].end(), theory.begin(), theory.end());
  figures[0].commands +=
      fmt::format("set xlabel 'Elapsed time'\nset xrange [0:{}]\n", data.experiment.horizon);
  figures[1].commands += "set xlabel 'Dither cycles'\n";
  figures[1].log_axis('x', cycle_columns);
  if (!theory.empty()) titles[0].emplace_back("theory");
  if (titles[1].size() < data.controllers())
    figures[1].caption += " Laws with no dither are left out.";
  if (titles[1].empty()) figures.pop_back();
  for (std::size_t k = 0; k < figures.size(); ++k) {
    figures[k].add_key(titles[k]);
    figures[k].log_axis('y', ys[k]);
    figures[k].commands += "set ylabel 'RMS tracking error'\n";
    bands[k].insert(bands[k].end(), lines[k].begin(), lines[k].end());
    figures[k].plot(bands[k]);
  }
  return figures;
}

Figures distributions(const ReportData& data) {
  const double target = data.experiment.targets[data.target];
  std::vector<std::vector<double>> times;
  std::vector<std::vector<double>> cycles;
  std::vector<std::vector<double>> values;
  std::set<Qualifier> qualifiers;
  Extent all_cycles{1, 0};
  for (std::size_t c = 0; c < data.controllers(); ++c) {
    for (const double count : data.stored(c, "total_cycles")) {
      if (std::isfinite(count)) all_cycles.high = std::max(all_cycles.high, count);
    }
    times.push_back(values_of(data.readings(c, "time_to_target", data.target)));
    cycles.push_back(values_of(data.readings(c, "cycles_to_target", data.target)));
    values.push_back(values_of(data.values[c]));
    for (const Reading& reading : data.values[c]) qualifiers.insert(reading.qualifier);
  }
  const bool higher = data.metric.worse == Worse::kHigher;
  const auto reached = [&](const char* what) {
    return fmt::format(
        "{} until the error stays within {}, over {}. A curve ends below 1 by the share of runs "
        "that fail or are not shown to stay.",
        what, target, data.sample_text());
  };
  Figures figures{
      cumulative(
          data,
          {"error_distribution",
           fmt::format(
               "The distribution of the {} over {}. A curve {} by the share of failed runs{}.{}",
               data.metric_label, data.sample_text(), higher ? "ends below 1" : "starts above 0",
               qualifiers.contains(Qualifier::kInfinite) ? " and of those in which it is infinite"
                                                         : "",
               qualifiers.contains(Qualifier::kBelow)
                   ? " A run below precision is drawn at its upper bound."
                   : "")},
          capitalised(data.metric_label), values, data.metric.is_ratio(), kNaN),
      cumulative(data, {"time_to_target", reached("Time")},
                 fmt::format("Time to stay within {}", target), times, false,
                 data.experiment.horizon, {0, data.experiment.horizon}),
      cumulative(data, {"cycles_to_target", reached("Dither cycles")},
                 fmt::format("Dither cycles to stay within {}", target), cycles, true, kNaN,
                 all_cycles)};
  std::erase_if(figures, [](const Figure& figure) { return figure.name.empty(); });
  return figures;
}

Figures decay_figure(const ReportData& data) {
  Figure figure{"measured_against_predicted",
                fmt::format("Measured against predicted decay, both as multiples of the guaranteed "
                            "one, over {}: medians, with bars from the 10% to "
                            "the 90% quantile of the runs that give an estimate. The line is "
                            "equality; points are set slightly apart.",
                            data.sample_text())};
  Names clauses{"x with lines linewidth 0.8 linecolor 'black' notitle"};
  Names titles;
  Extent range{0.8, 1.5};
  for (std::size_t c = 0; c < data.verdicts.size(); ++c) {
    std::vector<double> predicted;
    std::vector<double> measured;
    for (const VerifiedRun& run : data.verdicts[c]) {
      if (!std::isfinite(run.predicted_decay / run.guaranteed_decay + run.judgement.power.value))
        continue;
      predicted.push_back(std::round(1e9 * run.predicted_decay / run.guaranteed_decay) / 1e9);
      measured.push_back(run.judgement.power.value);
    }
    if (predicted.empty()) continue;
    std::array<std::vector<double>, 4> points;
    for (const Group& group : group_values(predicted, 16)) {
      const std::vector<double> sorted = sorted_numbers(pick(measured, group.rows));
      points[0].push_back(middle(pick(predicted, group.rows)));
      for (std::size_t k = 1; k < 4; ++k)
        points[k].push_back(quantile(sorted, std::array{0.5, 0.1, 0.9}[k - 1]));
      for (const auto& column : points) range.include(column.back());
    }
    const std::size_t first = figure.columns.size() + 1;
    for (std::size_t k = 0; k < 4; ++k)
      figure.add(data.name(c) + std::array{" predicted", " median", " q10", " q90"}[k], points[k]);
    clauses.push_back(fmt::format(
        "data skip 1 using (${} + apart * ({} - middle)):{}:{}:{} with yerrorbars {} title {}",
        first, titles.size(), first + 1, first + 2, first + 3, line_style(c, true),
        figure_label(data.name(c))));
    titles.push_back(data.name(c));
  }
  if (titles.empty()) return {};
  figure.add_key(titles);
  figure.commands += fmt::format(
      "apart = {0:.4f}\nmiddle = {1}\nset xrange [{2:.2f}:{3:.2f}]\nset yrange "
      "[{2:.2f}:{3:.2f}]\nset errorbars 0.5\n"
      "set xlabel 'Predicted / guaranteed decay'\nset ylabel 'Measured / guaranteed decay'\n",
      0.015 * (range.high - range.low), static_cast<double>(titles.size() - 1) / 2, range.low - 0.1,
      range.high + 0.1);
  figure.plot(clauses);
  return {figure};
}

Figures sensitivity_figure(const ReportData& data) {
  const std::size_t count = std::min<std::size_t>(data.sensitivities.size(), 6);
  if (count == 0) return {};
  Figure figure{"sensitivity",
                fmt::format("The values that matter most: the share of the variance in the ranks "
                            "of the {} that each explains alone, over {}, with 95% intervals.",
                            data.metric_label, data.sample_text())};
  Names clauses;
  for (std::size_t c = 0; c < data.controllers(); ++c) {
    std::array<std::vector<double>, 4> points;
    for (std::size_t i = 0; i < count; ++i) {
      const Estimate& index = data.sensitivities[i].index[c];
      const double place =
          static_cast<double>(i) +
          0.66 * ((static_cast<double>(c) + 0.5) / static_cast<double>(data.controllers()) - 0.5);
      for (std::size_t k = 0; k < 4; ++k)
        points[k].push_back(std::array{index.value, place, index.low, index.high}[k]);
    }
    for (std::size_t k = 0; k < 4; ++k)
      figure.add(data.name(c) + std::array{" index", " place", " low", " high"}[k], points[k]);
    clauses.push_back(fmt::format("data skip 1 using {}:{}:{}:{} with xerrorbars {} title {}",
                                  4 * c + 1, 4 * c + 2, 4 * c + 3, 4 * c + 4, line_style(c, true),
                                  figure_label(data.name(c))));
  }
  double highest = 0;
  for (std::size_t c = 0; c < data.controllers(); ++c) {
    for (const double high : figure.columns[4 * c + 3]) highest = std::fmax(highest, high);
  }
  const double reach = std::max(std::ceil(5 * highest), 1.0) / 5;
  Names tics;
  for (std::size_t i = 0; i < count; ++i)
    tics.push_back(fmt::format("{} {}", tic_label(data.sensitivities[i].parameter), i));
  figure.add_key(controller_names(data));
  figure.commands += fmt::format(
      "set ytics noenhanced ({0})\nset yrange [{1}:-0.5]\nset xrange [0:{2}]\nset xtics {3}\nset "
      "errorbars 0\nset xlabel 'First-order index'\n",
      join(tics), static_cast<double>(count) - 0.5, reach, reach / 2);
  figure.plot(clauses);
  return {figure};
}

}  // namespace seekbench
