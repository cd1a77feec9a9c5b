#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace seekbench {

using Names = std::vector<std::string>;

std::string join(const Names& parts, std::string_view separator = ", ");

// "; did you mean 'x'?" when a known name is a near miss, else the list of known names.
std::string suggestion(std::string_view typed, const Names& known);

// The user's text made safe for a terminal: control characters are escaped.
std::string printable(std::string_view text);

// Printable, and cut to a length that fits in a message.
std::string excerpt(std::string_view text, std::size_t length = 120);

struct Character {
  char32_t code;
  std::string_view bytes;
};

// Of UTF-8 text.
std::vector<Character> characters(std::string_view text);

// Terminal columns that UTF-8 text takes up.
std::size_t display_width(std::string_view text);

// A CSV field that a spreadsheet shows as text and never runs as a formula.
std::string csv_text(std::string_view text);

// "1 run", "2 runs".
std::string counted(std::size_t count, std::string_view noun);

// "0.4 s", "12 min", "3.1 h".
std::string duration_text(double seconds);

// Each number after a comma, in full precision.
std::string csv_numbers(const std::vector<double>& values);

// Text as one word of a shell command.
std::string shell_word(std::string_view text);

std::string_view trimmed(std::string_view text);

// A finite number. Throws InputError, in which `place` names it.
double parse_number(std::string_view text, const std::string& place);

// FNV-1a, since std::hash differs between standard libraries.
std::uint64_t stable_hash(std::string_view text);

std::string capitalised(std::string text);

}  // namespace seekbench
