#include "framework/signals/csv_rows.hpp"
#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>

namespace seekbench {
namespace {

// A spreadsheet's #N/A, #REF! or #NAME? is a faulty cell.
bool is_comment(std::string_view cell) {
  const bool is_fault = cell == "#N/A" || (cell.find(' ') == std::string_view::npos &&
                                           (cell.ends_with('!') || cell.ends_with('?')));
  return cell.starts_with('#') && !is_fault;
}

// Returns where the quotes close, or npos if they do not, or the cell goes on after them.
std::size_t closing_quote(std::string_view text, std::size_t open, char delimiter) {
  constexpr std::size_t kLongestQuotedCell = 4096;
  const std::string_view near = text.substr(0, open + kLongestQuotedCell);
  std::size_t at = near.find('"', open + 1);
  while (at != std::string_view::npos && near.substr(at, 2) == "\"\"") at = near.find('"', at + 2);
  const bool ends_cell = at != std::string_view::npos &&
                         (at + 1 == text.size() || text[at + 1] == delimiter ||
                          std::string_view(" \t\n").find(text[at + 1]) != std::string_view::npos);
  return ends_cell ? at : std::string_view::npos;
}

}  // namespace

std::vector<CsvRow> split_rows(std::string_view text, char delimiter) {
  std::vector<CsvRow> rows;
  CsvRow row{1, {""}};
  std::size_t line = 1;
  const auto end_row = [&] {
    for (std::string& cell : row.cells) cell = trimmed(cell);
    while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
    if (!row.cells.empty() && !is_comment(row.cells[0])) rows.push_back(std::move(row));
    row = {++line, {""}};
  };
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    const bool opens = c == '"' && trimmed(row.cells.back()).empty();
    if (const std::size_t close =
            opens ? closing_quote(text, at, delimiter) : std::string_view::npos;
        close != std::string_view::npos) {
      for (++at; at < close; at += text[at] == '"' ? 2U : 1U) {
        if (text[at] == '\n') ++line;
        row.cells.back() += text[at] == '\n' ? ' ' : text[at];
      }
    } else if (c == '\n') {
      end_row();
    } else if (delimiter == ' ' && (c == ' ' || c == '\t')) {
      if (!row.cells.back().empty()) row.cells.emplace_back();
    } else if (c == delimiter) {
      row.cells.emplace_back();
    } else {
      row.cells.back() += c;
    }
  }
  end_row();
  return rows;
}

char guess_delimiter(std::string_view text) {
  constexpr std::string_view kCandidates = "\t;|, ";
  constexpr std::size_t kBytesLookedAt = 1 << 16;
  std::vector<std::ptrdiff_t> scores;
  for (const char delimiter : kCandidates) {
    scores.push_back(std::ranges::count_if(
        split_rows(text.substr(0, kBytesLookedAt), delimiter),
        [](const CsvRow& row) { return std::ranges::count_if(row.cells, looks_like_data) >= 2; }));
  }
  const auto good = std::ranges::find_if(
      scores, [&](auto score) { return 2 * score >= std::ranges::max(scores); });
  return kCandidates[static_cast<std::size_t>(good - scores.begin())];
}

}  // namespace seekbench
