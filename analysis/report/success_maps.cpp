#include <fmt/core.h>

#include <algorithm>

#include "analysis/report/report_figures.hpp"
#include "analysis/tables/text_table.hpp"

namespace seekbench {
namespace {

constexpr std::size_t kMostMaps = 6;

struct MapAxis {
  std::string name;
  std::vector<Group> bins;
  bool is_choice = false;
};

std::size_t bins_for(const ReportData& data) {
  return std::clamp<std::size_t>(
      static_cast<std::size_t>(std::sqrt(static_cast<double>(data.size()) / 12)), 2, 8);
}

MapAxis axis_of(const ReportData& data, const std::string& name) {
  const Column column = data.parameter(name);
  return {name, group_values(column, bins_for(data), 12), !column.choices.empty()};
}

// With an edge at 1, so that the derived threshold falls between cells and not through them.
MapAxis margin_axis(const ReportData& data, const std::vector<double>& margins) {
  MapAxis axis{"Gain over derived threshold", {}};
  for (const bool above : {false, true}) {
    Rows side;
    std::vector<double> values;
    for (std::size_t row = 0; row < margins.size(); ++row) {
      if (std::isnan(margins[row]) || (margins[row] > 1) != above) continue;
      side.push_back(row);
      values.push_back(static_cast<float>(margins[row]));  // one grid value, however it was rounded
    }
    for (Group& bin : group_values(values, (bins_for(data) + 1) / 2, 6)) {
      for (std::size_t& row : bin.rows) row = side[row];
      axis.bins.push_back(std::move(bin));
    }
  }
  return axis;
}

// The axes asked for; else the theorem's own, where the runs cross it; else the values that matter
// most.
std::vector<MapAxis> map_axes(const ReportData& data, std::size_t c) {
  std::vector<MapAxis> axes;
  for (const std::string& name : data.options.map) axes.push_back(axis_of(data, name));
  const Controller& controller = data.experiment.controllers[c];
  if (axes.empty() && controller.has_theorem()) {
    const MapAxis margin = margin_axis(data, data.stored(c, "margin_derived"));
    if (!margin.bins.empty() && margin.bins.front().low <= 1 && margin.bins.back().high > 1)
      axes.push_back(margin);
    MapAxis exponent =
        axis_of(data, controller.name + (controller.type == "exponential" ? ".p" : ".m"));
    if (exponent.bins.size() > 1) axes.push_back(std::move(exponent));
  }
  for (const Sensitivity& entry : data.sensitivities) {
    if (axes.size() >= 2) break;
    MapAxis axis = axis_of(data, entry.parameter);
    if (axes.empty() || axis.bins[0].rows != axes[0].bins[0].rows) axes.push_back(std::move(axis));
  }
  return axes;
}

// A level stands under its cell, and a range's ends at the cell's edges.
std::string tics_of(const MapAxis& axis) {
  Names tics;
  if (axis.is_choice) {
    for (const Group& bin : axis.bins)
      tics.push_back(fmt::format("{} {}", tic_label(bin.label), tics.size()));
    return join(tics);
  }
  const bool levels =
      std::ranges::all_of(axis.bins, [](const Group& bin) { return bin.low == bin.high; });
  const auto add = [&](double value, double place) {
    tics.push_back(fmt::format("'{}' {}",
                               std::abs(value) >= 1000
                                   ? short_number(value)
                                   : fmt::format("{:.{}g}", value, std::abs(value) < 1 ? 2 : 3),
                               place));
  };
  for (std::size_t i = 0; i < axis.bins.size(); ++i)
    add(axis.bins[i].low, static_cast<double>(i) - (levels ? 0 : 0.5));
  if (!levels) add(axis.bins.back().high, static_cast<double>(axis.bins.size()) - 0.5);
  return join(tics);
}

// Arrows along the edges between cells in which most runs meet the conditions and cells in which
// most do not.
std::string boundary_lines(const std::vector<double>& met, std::size_t across,
                           const std::string& style) {
  std::string commands;
  for (std::size_t i = 0; i < met.size(); ++i) {
    const std::size_t line = i / across;
    const auto x = static_cast<double>(i % across);
    const auto y = static_cast<double>(line);
    const auto differs = [&](std::size_t j) {
      return j < met.size() && !std::isnan(met[i] + met[j]) && (met[i] > 0.5) != (met[j] > 0.5);
    };
    const auto draw = [&](double from_x, double from_y) {
      commands += fmt::format("set arrow from {}, {} to {}, {} nohead front {}\n", from_x, from_y,
                              x + 0.5, y + 0.5, style);
    };
    if ((i + 1) % across != 0 && differs(i + 1)) draw(x + 0.5, y - 0.5);
    if (differs(i + across)) draw(x - 0.5, y + 0.5);
  }
  return commands;
}

Figure success_map(const ReportData& data, std::size_t c, const MapAxis& x, const MapAxis& y) {
  const bool by_verdict = !data.verdicts.empty() && data.experiment.controllers[c].has_theorem();
  const Readings times = data.readings(c, "time_to_target", data.target);
  std::vector<double> success;
  for (std::size_t row = 0; row < data.size(); ++row) {
    success.push_back((by_verdict ? data.verdicts[c][row].judgement.verdict == Verdict::kMeetsRate
                                  : std::isfinite(times[row].value))
                          ? 1
                          : 0);
  }
  const std::vector<double> derived = data.stored(c, "meets_derived");
  const std::vector<double> printed = data.stored(c, "meets_printed");
  Figure figure{fmt::format("success_map_{}", c + 1),
                "",
                {"column", "row", "success", "meets derived", "meets printed", "runs", "x low",
                 "x high", "y low", "y high"}};
  figure.columns.resize(figure.header.size());
  for (std::size_t j = 0; j < y.bins.size(); ++j) {
    for (std::size_t i = 0; i < x.bins.size(); ++i) {
      Rows cell;
      std::ranges::set_intersection(x.bins[i].rows, y.bins[j].rows, std::back_inserter(cell));
      const std::array values{static_cast<double>(i),
                              static_cast<double>(j),
                              mean(pick(success, cell)),
                              mean(pick(derived, cell)),
                              mean(pick(printed, cell)),
                              static_cast<double>(cell.size()),
                              x.bins[i].low,
                              x.bins[i].high,
                              y.bins[j].low,
                              y.bins[j].high};
      for (std::size_t k = 0; k < values.size(); ++k) figure.columns[k].push_back(values[k]);
    }
  }
  const std::string lines =
      boundary_lines(figure.columns[3], x.bins.size(), "linewidth 4 linecolor 'black'") +
      boundary_lines(figure.columns[4], x.bins.size(),
                     "linewidth 2 linecolor '#D55E00' dashtype (4,3)");
  const std::string goal =
      by_verdict ? "meet the guaranteed rate"
                 : fmt::format("stay within {}", data.experiment.targets[data.target]);
  figure.caption = fmt::format(
      "{}: the share of runs that {}, over {}{}. White cells are empty. {}", data.name(c), goal,
      data.sample_text(), by_verdict ? "; an inconclusive run counts against" : "",
      !lines.empty() ? "The lines bound the cells in which most runs meet the theorem's "
                       "conditions: solid as derived, dashed as printed."
      : mean(derived) > 0.5
          ? "Most runs in every cell meet the theorem's conditions, so no boundary crosses the map."
          : "No cell meets a theorem's conditions.");
  figure.height = x.is_choice ? 3 : 2.7;  // for the slanted names
  figure.commands = fmt::format(R"(unset grid
set border 15
set title {} noenhanced offset 0, -0.6
set xlabel {} noenhanced
set ylabel {} noenhanced
set xtics noenhanced {}({})
set ytics noenhanced ({})
set xrange [-0.5:{}]
set yrange [-0.5:{}]
set cbrange [0:1]
set cbtics 0.5
set cblabel 'Share that {}'
set palette defined (0 '#FCEFB4', 0.5 '#8FCBB5', 1 '#3585BB')
{})",
                                figure_label(data.name(c)), figure_label(x.name),
                                figure_label(y.name), x.is_choice ? "rotate by 30 right " : "",
                                tics_of(x), tics_of(y), static_cast<double>(x.bins.size()) - 0.5,
                                static_cast<double>(y.bins.size()) - 0.5, goal, lines);
  figure.plot(
      {"data skip 1 using 1:($6 > 0 ? $2 : NaN):(0.5):(0.5):3 with boxxyerror fillstyle solid "
       "noborder linecolor palette"});
  return figure;
}

}  // namespace

Figures success_maps(const ReportData& data) {
  Figures figures;
  for (std::size_t c = 0; c < std::min(data.controllers(), kMostMaps); ++c) {
    const std::vector<MapAxis> axes = map_axes(data, c);
    if (axes.size() >= 2) figures.push_back(success_map(data, c, axes[0], axes[1]));
  }
  return figures;
}

}  // namespace seekbench
