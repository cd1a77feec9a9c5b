#pragma once

#include <string>
#include <vector>
#include "framework/signals/csv_rows.hpp"

namespace seekbench {

// A column by its title, or by its place from 1, or left to be guessed.
struct ColumnChoice {
  std::string title;
  std::size_t place = 0;
};

struct CsvCell {
  std::size_t line;
  std::string text;
};

// The cells of the data rows, below any titles. A date and a time of day side by side are joined.
struct CsvColumns {
  std::vector<CsvCell> times;
  std::vector<CsvCell> values;
};

// Throws InputError, with the line where there is one.
CsvColumns pick_columns(const std::vector<CsvRow>& rows, const ColumnChoice& time,
                        const ColumnChoice& value);

}  // namespace seekbench
