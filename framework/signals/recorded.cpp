#include "framework/signals/recorded.hpp"
#include <fmt/format.h>
#include <algorithm>
#include <filesystem>
#include "framework/signals/csv_columns.hpp"
#include "framework/signals/csv_series.hpp"
#include "framework/support/input_error.hpp"
#include "framework/support/text_file.hpp"

namespace seekbench {
namespace {

constexpr std::size_t kLargestDataBytes = std::size_t{32} << 20U;

ColumnChoice read_column(const Field& field, const std::string& key) {
  if (!field.has(key)) return {};
  const Field column = field.at(key);
  return column.is_text() ? ColumnChoice{column.text()}
                          : ColumnChoice{"", column.whole_number(1, 100'000)};
}

CsvOptions read_csv_options(const Field& field, double start_time) {
  CsvOptions options;
  options.time = read_column(field, "time");
  options.value = read_column(field, "column");
  options.first_timestamp = start_time;
  if (field.has("delimiter"))
    options.delimiter = ",;\t| "[field.at("delimiter").one_of({",", ";", "\t", "|", " "})];
  if (field.has("decimal")) options.decimal = ".,"[field.at("decimal").one_of({".", ","})];
  if (field.has("date_order"))
    options.day_first = field.at("date_order").one_of({"dmy", "mdy"}) == 0;
  if (field.has("max_gap")) options.max_gap = field.at("max_gap").number_in(0, 1e300);
  return options;
}

Series take_in_file(const Field& field, const std::optional<std::string>& folder,
                    double start_time) {
  const Field name = field.at("file");
  if (!folder) name.refuse("cannot be read from here; give \"times\" and \"values\"");
  if (field.has("times") || field.has("values"))
    name.refuse("cannot go with \"times\" or \"values\"");
  const CsvOptions options = read_csv_options(field, start_time);
  const std::string path = std::filesystem::path(*folder) / name.text();
  Series series;
  try {
    series = read_series(read_text_file(path, kLargestDataBytes, Fallback::kWindows1252), options);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}: {}", field.path(), excerpt(path), error.what()));
  }
  field.set("source", json_quoted(name.text()));
  field.erase("file");
  field.set("times", fmt::format("[{}]", fmt::join(series.times, ",")));
  field.set("values", fmt::format("[{}]", fmt::join(series.values, ",")));
  return series;
}

Series read_listed(const Field& field) {
  if (!field.has("times")) (void)field.at("file");
  Series series{field.at("times").number_list(), field.at("values").number_list()};
  if (series.times.size() < 2 ||
      std::ranges::adjacent_find(series.times, std::greater_equal()) != series.times.end()) {
    field.at("times").refuse("must be two or more rising times");
  }
  if (series.values.size() != series.times.size())
    field.at("values").refuse("must be as long as \"times\"");
  return series;
}

void require_coverage(const Field& field, const Series& series, Expr shift, NumberReader& reader) {
  const auto line = [](std::size_t number) {
    return number > 0 ? fmt::format(" (line {})", number) : "";
  };
  reader.space().add_completion([place = field.path(), first = series.times.front(),
                                 last = series.times.back(), first_line = line(series.first_line),
                                 last_line = line(series.last_line), start = reader.start_time(),
                                 slot = slot_of(shift)](Scenario& scenario, double horizon) {
    const double from = start + scenario[slot];
    const double rounding = 8 * kEpsilon * (std::abs(from) + horizon);
    if (from < first - rounding) {
      throw InputError(fmt::format(
          R"({}: the data begins at {}{}, but the run needs it from {}; set start_time or "shift")",
          place, first, first_line, from));
    }
    if (from + horizon > last + rounding) {
      throw InputError(fmt::format("{}: the data ends at {}{}, before the horizon at {}", place,
                                   last, last_line, from + horizon));
    }
  });
}

}  // namespace

void read_recorded_signals(const Field& signals, const std::optional<std::string>& folder,
                           NumberReader& reader) {
  for (const std::string& name : signals.keys()) {
    reader.check_new_name(signals, name);
    const Field field = signals.at(name);
    field.allow_only({"file", "column", "time", "delimiter", "decimal", "date_order", "max_gap",
                      "interpolation", "shift", "times", "values", "source"});
    const Series series =
        field.has("file") ? take_in_file(field, folder, reader.start_time()) : read_listed(field);
    const bool monotone =
        field.at("interpolation", R"("spline")").one_of({"spline", "monotone"}) == 1;
    const Expr shift = reader.number(field.at("shift", "0"), name + ".shift");
    require_coverage(field, series, shift, reader);
    // Counted from the first row, so that times such as seconds since 1970 keep their digits.
    std::vector<double> times = series.times;
    for (double& time : times) time -= series.times[0];
    const Expr time = reader.graph().elapsed() + (shift + (reader.start_time() - series.times[0]));
    reader.publish_signal(
        name, reader.graph().recorded(
                  (monotone ? monotone_through : spline_through)(times, series.values), time));
  }
}

}  // namespace seekbench
