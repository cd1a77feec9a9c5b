#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace seekbench {

// A number with this decimal mark, '.' or ','. The other mark, or a space or an apostrophe, may
// part groups of three digits.
std::optional<double> cell_number(std::string_view cell, char decimal);

// A date, a time of day, or both, such as 2024-06-01T12:00:05.5+02:00 or 1/6/2024 2:15 PM.
struct Timestamp {
  std::array<int, 3> date{};  // as written; zeros if there is none
  bool year_first = false;
  bool dotted = false;  // 1.6.2024, which has the day first
  bool has_clock = false;
  double seconds = 0;  // into the day, less the zone's offset

  [[nodiscard]] bool has_date() const { return date[1] != 0; }
  // Days since 1970; empty if there is no such date.
  [[nodiscard]] std::optional<int> day_number(bool day_first) const;
};
std::optional<Timestamp> cell_timestamp(std::string_view cell);

// A number under either mark, or a timestamp.
bool looks_like_data(const std::string& cell);

}  // namespace seekbench
