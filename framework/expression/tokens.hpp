#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace seekbench {

struct Token {
  enum class Kind : std::uint8_t {
    kEnd,
    kNumber,
    kRaised,  // a power in superscript
    kName,
    kSymbol,  // or any other character
  };

  Kind kind = Kind::kEnd;
  std::string text;       // in the language's own spelling: "-" for a typeset minus sign
  double number = 0;      // NaN if it does not fit in a double
  std::size_t start = 0;  // in bytes
  std::size_t end = 0;

  [[nodiscard]] bool is(std::string_view symbol) const {
    return kind == Kind::kSymbol && text == symbol;
  }
  [[nodiscard]] bool is_word(std::string_view word) const {
    return kind == Kind::kName && text == word;
  }
};

// The multiplication signs of a typeset formula.
inline constexpr std::string_view kTypesetTimes = "×";

// The first token at or after a place in a formula.
Token token_at(std::string_view text, std::size_t start);

// Whether the text is a name that the parser reads whole.
bool is_identifier(std::string_view text);

}  // namespace seekbench
