#include "framework/signals/csv_columns.hpp"
#include <fmt/format.h>
#include <algorithm>
#include <cstddef>
#include <optional>
#include <string_view>
#include "framework/signals/cell_values.hpp"
#include "framework/support/input_error.hpp"

namespace seekbench {
namespace {

using Row = std::vector<CsvRow>::const_iterator;

// Lower case, without spaces and underscores.
std::string folded_title(std::string_view title) {
  std::string folded;
  for (const char c : title) {
    if (c != ' ' && c != '_') folded += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  }
  return folded;
}

std::string_view without_unit(std::string_view title) {
  return title.substr(0, title.find_first_of("(["));
}

// Whole titles win over those that match without their units.
std::vector<std::size_t> columns_titled(const CsvRow& row, const std::string& title) {
  std::vector<std::size_t> found;
  for (const bool with_unit : {true, false}) {
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
      if (folded_title(with_unit ? row.cells[i] : without_unit(row.cells[i])) ==
          folded_title(title))
        found.push_back(i);
    }
    if (!found.empty()) break;
  }
  return found;
}

bool holds_data(const CsvRow& row) {
  return looks_like_data(row.cells[0]) || std::ranges::count_if(row.cells, looks_like_data) >= 2;
}

class Sheet {
 public:
  // A wanted title finds the header among other titles, even below a block of numbers.
  Sheet(const std::vector<CsvRow>& rows, const std::string& title) : end_(rows.end()) {
    const auto titled = std::ranges::find_if(rows, [&](const CsvRow& row) {
      return !title.empty() && row.cells.size() > 1 && !columns_titled(row, title).empty() &&
             std::ranges::none_of(row.cells, [&](const std::string& cell) {
               return cell != title && looks_like_data(cell);
             });
    });
    first_ = std::find_if(titled == end_ ? rows.begin() : titled + 1, end_, [](const CsvRow& row) {
      return row.cells.size() > 1 && holds_data(row);
    });
    if (first_ == end_ && titled != end_)
      first_ = titled + 1;  // its cells are then refused by name
    if (first_ == end_) throw InputError("has no rows with a time and a value");
    while (first_ != rows.begin() && first_ - 1 != titled &&
           is_faulty_data(first_ - 1, rows.begin()))
      --first_;
    if (titled != end_) header_ = *titled;
    // Of a row of titles and one of units below it, the upper one.
    for (Row row = first_; titled == end_ && row != rows.begin() && first_ - row < 2; --row) {
      const CsvRow& above = *(row - 1);
      if (above.cells.size() < 2 || std::ranges::any_of(above.cells, looks_like_data)) break;
      if (header_.cells.empty() || above.cells.size() == header_.cells.size()) header_ = above;
    }
  }

  [[nodiscard]] std::size_t time_column(const ColumnChoice& choice) const {
    if (const auto chosen = chosen_column(choice)) return *chosen;
    for (const char* title : {"timestamp", "datetime", "time", "t", "date"}) {
      if (const auto found = columns_titled(header_, title); !found.empty()) return found[0];
    }
    return 0;
  }

  [[nodiscard]] std::size_t value_column(const ColumnChoice& choice, std::size_t time) const {
    if (const auto chosen = chosen_column(choice)) return *chosen;
    std::vector<std::size_t> numeric;
    Names titles;
    const std::size_t width =
        std::max({first_->cells.size(), header_.cells.size(), std::size_t{2}});
    for (std::size_t i = 0; i < width; ++i) {
      const std::string cell = cell_at(*first_, i);
      if (i == time ||
          !(width == 2 || cell.empty() || cell_number(cell, '.') || cell_number(cell, ',')))
        continue;
      numeric.push_back(i);
      titles.push_back(i < header_.cells.size() ? "'" + excerpt(header_.cells[i], 40) + "'"
                                                : std::to_string(i + 1));
    }
    if (numeric.size() == 1) return numeric[0];
    throw InputError(
        numeric.empty()
            ? fmt::format("line {}: has no number beside the time", first_->line)
            : fmt::format("line {}: the values could be in column {}; say which with \"column\"",
                          first_->line, excerpt(join(titles, " or "), 400)));
  }

  [[nodiscard]] CsvColumns take(std::size_t time, std::size_t value) const {
    const std::size_t width = header_.cells.empty() ? first_->cells.size() : header_.cells.size();
    CsvColumns columns;
    for (Row row = first_; row != end_; ++row) {
      if (row->cells.size() > width && looks_like_data(row->cells[width])) {
        throw InputError(
            fmt::format("line {}: has {} cells where line {} has {}. With decimal commas, part the "
                        "cells by ';'",
                        row->line, row->cells.size(),
                        header_.cells.empty() ? first_->line : header_.line, width));
      }
      columns.times.push_back({row->line, time_text(*row, time)});
      columns.values.push_back({row->line, cell_at(*row, value)});
    }
    return columns;
  }

 private:
  static std::string cell_at(const CsvRow& row, std::size_t i) {
    return i < row.cells.size() ? row.cells[i] : "";
  }

  // A row with a number is data if a header is above it, whatever its other cells hold. Passing it
  // over would move the start of the signal.
  static bool is_faulty_data(Row row, Row top) {
    const auto has_number = [](const CsvRow& r) {
      return std::ranges::any_of(r.cells, looks_like_data);
    };
    while (row != top && has_number(*row)) {
      if ((--row)->cells.size() > 1 && !has_number(*row)) return true;
    }
    return false;
  }

  static std::string time_text(const CsvRow& row, std::size_t time) {
    for (const std::size_t date : {time, time - 1}) {
      std::string both = cell_at(row, date) + " " + cell_at(row, date + 1);
      const auto stamp = cell_timestamp(both);
      if (stamp && stamp->has_date() && stamp->has_clock && cell_timestamp(cell_at(row, date + 1)))
        return both;
    }
    return cell_at(row, time);
  }

  [[nodiscard]] std::optional<std::size_t> chosen_column(const ColumnChoice& choice) const {
    if (choice.place > 0) return choice.place - 1;
    if (choice.title.empty()) return std::nullopt;
    const std::vector<std::size_t> found = columns_titled(header_, choice.title);
    if (found.size() == 1) return found[0];
    if (header_.cells.empty())
      throw InputError("has no row of titles; give the column's number, from 1");
    throw InputError(
        found.empty()
            ? fmt::format("line {}: no column is titled '{}'{}", header_.line,
                          excerpt(choice.title), printable(suggestion(choice.title, header_.cells)))
            : fmt::format("line {}: columns {} and {} are both titled '{}'; give the number",
                          header_.line, found[0] + 1, found[1] + 1, excerpt(choice.title)));
  }

  CsvRow header_;
  Row first_;
  Row end_;
};

}  // namespace

CsvColumns pick_columns(const std::vector<CsvRow>& rows, const ColumnChoice& time,
                        const ColumnChoice& value) {
  const Sheet sheet(rows, value.title.empty() ? time.title : value.title);
  const std::size_t times = sheet.time_column(time);
  const std::size_t values = sheet.value_column(value, times);
  if (times == values)
    throw InputError(fmt::format(
        "column {} cannot be both the time and the value; set \"time\" or \"column\"", times + 1));
  return sheet.take(times, values);
}

}  // namespace seekbench
