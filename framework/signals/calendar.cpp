// The parts of timestamp.hpp that the date library does.
#pragma GCC diagnostic push
#ifndef __clang__
// After a failed read it converts seconds that it never set, and then discards them.
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <date/date.h>
#pragma GCC diagnostic pop

#include <sstream>

#include "framework/signals/cell_values.hpp"
#include "framework/signals/timestamp.hpp"

namespace seekbench {

std::optional<int> day_number(const std::array<int, 3>& calendar_date) {
  const auto [year, month, day] = calendar_date;
  if (year > 9999 || month < 1 || month > 12 || day < 1 || day > 31) return std::nullopt;
  const date::year_month_day found =
      date::year(year == Timestamp::kNoYear ? 2000 : year) / month / day;
  if (!found.ok()) return std::nullopt;
  return date::sys_days(found).time_since_epoch().count();
}

std::optional<Timestamp> formatted_timestamp(std::string_view cell, const std::string& format) {
  std::string text(cell);
  // A spreadsheet drops the zeros before 0050.
  const std::size_t width = format == "%H%M" ? 4 : format == "%H%M%S" ? 6 : 0;
  if (is_all_digits(text) && text.size() < width) text.insert(0, width - text.size(), '0');
  std::istringstream stream(text);
  date::fields<std::chrono::nanoseconds> fields;
  constexpr auto kNoOffset = std::chrono::minutes::min();
  std::chrono::minutes offset = kNoOffset;
  Timestamp stamp;
  date::from_stream(stream, format.c_str(), fields, &stamp.zone, &offset);
  if (stream.fail() || stream.peek() != std::istringstream::traits_type::eof()) return std::nullopt;
  if (fields.ymd.month().ok()) {
    const auto day = static_cast<int>(static_cast<unsigned>(fields.ymd.day()));
    stamp.date = {fields.ymd.year().ok() ? static_cast<int>(fields.ymd.year()) : Timestamp::kNoYear,
                  static_cast<int>(static_cast<unsigned>(fields.ymd.month())), std::max(day, 1)};
    stamp.order = DateOrder::kYearFirst;
  }
  stamp.has_clock = fields.has_tod;
  stamp.has_offset = offset != kNoOffset;
  if (stamp.has_clock)
    stamp.seconds = std::chrono::duration<double>(fields.tod.to_duration()).count();
  if (stamp.has_offset) stamp.seconds -= 60 * static_cast<double>(offset.count());
  if (!stamp.has_clock && !stamp.has_date()) return std::nullopt;
  return stamp;
}

}  // namespace seekbench
