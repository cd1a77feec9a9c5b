#pragma once

#include <optional>
#include <string_view>
#include <vector>
#include "framework/signals/csv_columns.hpp"

namespace seekbench {

// What is left unset is worked out from the file, or refused if the file does not decide it.
struct CsvOptions {
  ColumnChoice time;
  ColumnChoice value;
  std::optional<char> delimiter;
  std::optional<char> decimal;
  std::optional<bool> day_first;
  std::optional<double> max_gap;  // unset: 20 times the median spacing
  double first_timestamp = 0;     // the time that the first of a column of timestamps stands for
};

struct Series {
  std::vector<double> times;  // strictly rising
  std::vector<double> values;
  std::size_t first_line = 0;
  std::size_t last_line = 0;
};

// Throws InputError, with the line and the cause.
Series read_series(std::string_view text, const CsvOptions& options);

}  // namespace seekbench
