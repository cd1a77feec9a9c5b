#pragma once

#include <string_view>
#include <vector>
#include "framework/support/text.hpp"

namespace seekbench {

struct CsvRow {
  std::size_t line = 0;
  Names cells;  // trimmed, and without empty ones at the end
};

// The rows that are neither blank nor comments (#). A space as the delimiter stands for any run of
// spaces and tabs. Quotes are read as spreadsheets write them.
std::vector<CsvRow> split_rows(std::string_view text, char delimiter);

// Tab, semicolon, bar, comma or space: the first that parts about as many rows into numbers as any.
char guess_delimiter(std::string_view text);

}  // namespace seekbench
