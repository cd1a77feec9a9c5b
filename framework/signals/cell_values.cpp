#include "framework/signals/cell_values.hpp"
#include <algorithm>
#include <charconv>
#include <chrono>
#include <cmath>

namespace seekbench {
namespace {

class Cursor {
 public:
  explicit Cursor(std::string_view text) : rest_(text) {}

  [[nodiscard]] bool done() const { return rest_.empty(); }
  bool take(std::string_view token) {
    if (!rest_.starts_with(token)) return false;
    rest_.remove_prefix(token.size());
    return true;
  }
  // Up to `most` digits, and at least `fewest`.
  bool digits(int& value, std::size_t fewest, std::size_t most) {
    const std::size_t count = std::min({rest_.find_first_not_of("0123456789"), rest_.size(), most});
    if (count < fewest) return false;
    std::from_chars(rest_.data(), rest_.data() + count, value);
    rest_.remove_prefix(count);
    return true;
  }

 private:
  std::string_view rest_;
};

bool take_date(Cursor& cursor, Timestamp& stamp) {
  for (const std::string_view mark : {"-", "/", "."}) {
    Cursor trial = cursor;
    std::array<int, 3> date{};
    if (trial.digits(date[0], 1, 4) && trial.take(mark) && trial.digits(date[1], 1, 2) &&
        trial.take(mark) && trial.digits(date[2], 1, 4) && date[1] != 0) {
      stamp = {date, date[0] > 31, mark == "."};
      cursor = trial;
      return true;
    }
  }
  return false;
}

bool take_zone(Cursor& cursor, Timestamp& stamp) {
  cursor.take(" ");
  if (cursor.done() || cursor.take("Z") || cursor.take("UTC")) return true;
  const int sign = cursor.take("+") ? 1 : cursor.take("-") ? -1 : 0;
  int hours = 0;
  int minutes = 0;
  if (sign == 0 || !cursor.digits(hours, 2, 2)) return false;
  cursor.take(":");
  cursor.digits(minutes, 2, 2);
  stamp.seconds -= sign * (3600 * hours + 60 * minutes);
  return true;
}

bool take_clock(Cursor& cursor, Timestamp& stamp) {
  int hours = 0;
  int minutes = 0;
  int seconds = 0;
  if (!cursor.digits(hours, 1, 2) || !cursor.take(":") || !cursor.digits(minutes, 2, 2))
    return false;
  if (cursor.take(":") && !cursor.digits(seconds, 2, 2)) return false;
  if (cursor.take(".") || cursor.take(",")) {
    int digit = 0;
    for (int place = -1; cursor.digits(digit, 1, 1); --place)
      stamp.seconds += digit * std::pow(10.0, place);
  }
  cursor.take(" ");
  if (cursor.take("AM") || cursor.take("am")) {
    hours %= 12;
  } else if (cursor.take("PM") || cursor.take("pm")) {
    hours = hours % 12 + 12;
  }
  stamp.seconds += 3600 * hours + 60 * minutes + seconds;
  stamp.has_clock = true;
  return minutes < 60 && seconds <= 60 && take_zone(cursor, stamp);
}

// Takes the marks out of a leading "1,234,567", and leaves anything else as it is.
std::string without_groups(std::string_view text, char decimal) {
  const std::size_t first = text.starts_with('-') ? 1 : 0;
  std::size_t at = std::min(text.find_first_not_of("0123456789", first), text.size());
  std::string plain(text.substr(0, at));
  const bool may_group = at > first && at <= first + 3 && text[first] != '0';
  for (const std::string_view mark : {decimal == '.' ? "," : ".", " ", "'", "\u00A0", "\u202F"}) {
    while (may_group && text.substr(at).starts_with(mark) &&
           std::min(text.find_first_not_of("0123456789", at + mark.size()), text.size()) ==
               at + mark.size() + 3) {
      plain += text.substr(at + mark.size(), 3);
      at += mark.size() + 3;
    }
  }
  return plain += text.substr(at);
}

}  // namespace

std::optional<double> cell_number(std::string_view cell, char decimal) {
  constexpr std::string_view kMinusSign = "\u2212";
  std::string text(cell.starts_with('+') ? cell.substr(1) : cell);
  if (text.starts_with(kMinusSign)) text.replace(0, kMinusSign.size(), "-");
  text = without_groups(text, decimal);
  if (text.find(decimal == '.' ? ',' : '.') != std::string::npos) return std::nullopt;
  std::ranges::replace(text, ',', '.');
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value))
    return std::nullopt;
  return value;
}

std::optional<int> Timestamp::day_number(bool day_first) const {
  if (!has_date()) return 0;
  const auto [day, month] = year_first            ? std::pair(date[2], date[1])
                            : day_first || dotted ? std::pair(date[0], date[1])
                                                  : std::pair(date[1], date[0]);
  const int year = year_first ? date[0] : date[2];
  const std::chrono::year_month_day calendar{std::chrono::year(year < 100 ? 2000 + year : year),
                                             std::chrono::month(static_cast<unsigned>(month)),
                                             std::chrono::day(static_cast<unsigned>(day))};
  if (day > 31 || !calendar.ok()) return std::nullopt;
  return static_cast<int>(std::chrono::sys_days(calendar).time_since_epoch().count());
}

std::optional<Timestamp> cell_timestamp(std::string_view cell) {
  Cursor cursor(cell);
  Timestamp stamp;
  if (take_date(cursor, stamp)) {
    if (cursor.done()) return stamp;
    if (!cursor.take("T") && !cursor.take(" ") && !cursor.take(", ")) return std::nullopt;
  }
  if (!take_clock(cursor, stamp) || !cursor.done()) return std::nullopt;
  return stamp;
}

bool looks_like_data(const std::string& cell) {
  return cell_number(cell, '.') || cell_number(cell, ',') || cell_timestamp(cell);
}

}  // namespace seekbench
