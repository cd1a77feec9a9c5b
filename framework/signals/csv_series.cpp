#include "framework/signals/csv_series.hpp"
#include <fmt/format.h>
#include <algorithm>
#include "framework/signals/cell_values.hpp"
#include "framework/support/input_error.hpp"

namespace seekbench {
namespace {

[[noreturn]] void refuse_cell(const CsvCell& cell, std::string_view finding) {
  throw InputError(fmt::format("line {}: '{}' {}", cell.line, excerpt(cell.text, 60), finding));
}

// One cell that reads under one mark only decides for the file.
char decimal_mark(const CsvColumns& columns, char delimiter) {
  const CsvCell* unclear = nullptr;
  for (const std::vector<CsvCell>* column : {&columns.values, &columns.times}) {
    for (const CsvCell& cell : *column) {
      const auto with_point = cell_number(cell.text, '.');
      const auto with_comma = cell_number(cell.text, ',');
      if (with_point.has_value() != with_comma.has_value()) return with_point ? '.' : ',';
      if (with_point != with_comma && unclear == nullptr) unclear = &cell;
    }
  }
  if (unclear == nullptr) return '.';
  const char mark = unclear->text[unclear->text.find_first_of(".,")];
  if (mark == (delimiter == ';' ? ',' : '.')) return mark;
  refuse_cell(*unclear, R"(may have a decimal or a thousands mark; set "decimal" to "." or ",")");
}

std::vector<double> numbers_in(const std::vector<CsvCell>& cells, char decimal, const char* what) {
  std::vector<double> numbers;
  for (const CsvCell& cell : cells) {
    if (cell.text.empty())
      throw InputError(fmt::format(
          "line {}: has a gap: the {} is missing; fill it in or delete the row", cell.line, what));
    const auto number = cell_number(cell.text, decimal);
    if (!number)
      refuse_cell(cell, fmt::format("is no {}: expected a finite number with '{}' as the decimal "
                                    "mark; mend or delete the row",
                                    what, decimal));
    numbers.push_back(*number);
  }
  return numbers;
}

bool has_day_first(const std::vector<Timestamp>& stamps, const std::vector<CsvCell>& cells) {
  for (const Timestamp& stamp : stamps) {
    if (stamp.day_number(true).has_value() != stamp.day_number(false).has_value())
      return stamp.day_number(true).has_value();
  }
  for (std::size_t i = 0; i < stamps.size(); ++i) {
    const auto days = [&](bool order) {
      return stamps[i].day_number(order).value_or(0) - stamps[0].day_number(order).value_or(0);
    };
    if (days(true) != days(false))
      refuse_cell(cells[i],
                  R"(may have the day or the month first; set "date_order" to "dmy" or "mdy")");
  }
  return true;
}

std::vector<double> timestamps_in(const std::vector<CsvCell>& cells, const CsvOptions& options) {
  std::vector<Timestamp> stamps;
  for (const CsvCell& cell : cells) {
    const auto stamp = cell_timestamp(cell.text);
    if (!stamp || (!stamps.empty() && stamp->has_date() != stamps[0].has_date())) {
      refuse_cell(cell, fmt::format("is no timestamp like that of line {}; mend or delete the row",
                                    cells[0].line));
    }
    stamps.push_back(*stamp);
  }
  const bool day_first = options.day_first ? *options.day_first : has_day_first(stamps, cells);
  std::vector<double> times;
  for (const Timestamp& stamp : stamps) {
    const auto day = stamp.day_number(day_first);
    if (!day) refuse_cell(cells[times.size()], "is no date of the calendar");
    const double days = *day - stamps[0].day_number(day_first).value_or(0);
    times.push_back(options.first_timestamp + (86400 * days + (stamp.seconds - stamps[0].seconds)));
  }
  return times;
}

void check_spacing(const std::vector<double>& times, const std::vector<CsvCell>& cells,
                   std::optional<double> max_gap) {
  std::vector<double> steps;
  for (std::size_t i = 1; i < times.size(); ++i) {
    steps.push_back(times[i] - times[i - 1]);
    if (steps.back() > 0) continue;
    refuse_cell(cells[i], fmt::format("{} the time of line {}; times must rise",
                                      steps.back() == 0 ? "repeats" : "runs backwards from",
                                      cells[i - 1].line));
  }
  std::vector<double> sorted = steps;
  std::ranges::sort(sorted);
  const double usual = sorted[(sorted.size() - 1) / 2];
  for (std::size_t i = 0; i < steps.size(); ++i) {
    if (steps[i] <= max_gap.value_or(20 * usual)) continue;
    refuse_cell(
        cells[i + 1],
        fmt::format(
            R"(comes after a gap of {:g}, where rows are usually {:g} apart; to bridge it, set "max_gap" higher)",
            steps[i], usual));
  }
}

}  // namespace

Series read_series(std::string_view text, const CsvOptions& options) {
  const char delimiter = options.delimiter ? *options.delimiter : guess_delimiter(text);
  const CsvColumns columns = pick_columns(split_rows(text, delimiter), options.time, options.value);
  if (columns.times.size() < 2)
    refuse_cell(columns.times[0], "is the only time; a signal needs two rows or more");
  const char decimal = options.decimal ? *options.decimal : decimal_mark(columns, delimiter);
  Series series{cell_timestamp(columns.times[0].text) ? timestamps_in(columns.times, options)
                                                      : numbers_in(columns.times, decimal, "time"),
                numbers_in(columns.values, decimal, "value"), columns.times.front().line,
                columns.times.back().line};
  check_spacing(series.times, columns.times, options.max_gap);
  return series;
}

}  // namespace seekbench
