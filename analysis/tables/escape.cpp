#include "analysis/tables/escape.hpp"

#include <fmt/core.h>

#include <array>
#include <cctype>
#include <map>

#include "framework/support/text.hpp"

namespace seekbench {
namespace {

std::string replaced(std::string_view text, const std::map<char, std::string>& codes) {
  std::string out;
  for (const char c : printable(text)) {
    const auto code = codes.find(c);
    out += code == codes.end() ? std::string(1, c) : code->second;
  }
  return out;
}

std::string latex_character(const Character& character) {
  constexpr std::array<const char*, 25> kGreek{
      "alpha", "beta",   "gamma",   "delta", "epsilon", "zeta",  "eta",  "theta", "iota",
      "kappa", "lambda", "mu",      "nu",    "xi",      nullptr, "pi",   "rho",   "varsigma",
      "sigma", "tau",    "upsilon", "phi",   "chi",     "psi",   "omega"};
  static const std::map<char, std::string> codes{{'\\', "\\textbackslash{}"},
                                                 {'~', "\\textasciitilde{}"},
                                                 {'^', "\\textasciicircum{}"},
                                                 {'<', "\\textless{}"},
                                                 {'>', "\\textgreater{}"},
                                                 {'|', "\\textbar{}"},
                                                 {'`', "\\textasciigrave{}"},
                                                 {'"', "\\texttt{\\char34}"},
                                                 {'#', "\\#"},
                                                 {'$', "\\$"},
                                                 {'%', "\\%"},
                                                 {'&', "\\&"},
                                                 {'_', "\\_"},
                                                 {'{', "\\{"},
                                                 {'}', "\\}"},
                                                 {'[', "{[}"},
                                                 {'*', "{*}"},
                                                 {'-', "{-}"}};
  const char32_t code = character.code;
  if (code < 0x80) return replaced(character.bytes, codes);
  const bool accented =
      code >= 0xC0 && code <= 0xFF && (code | 0x20U) != 0xF0 && (code | 0x20U) != 0xFE;
  if (accented) return std::string(character.bytes);
  if (code >= 0x3B1 && code <= 0x3C9 && kGreek.at(code - 0x3B1) != nullptr) {
    return fmt::format("\\ensuremath{{\\{}}}", kGreek.at(code - 0x3B1));
  }
  return fmt::format("\\seekbenchchar{{{:04X}}}{{{}}}", static_cast<unsigned>(code),
                     character.bytes);
}

}  // namespace

std::string html_text(std::string_view text) {
  return replaced(text, {{'&', "&amp;"}, {'<', "&lt;"}, {'>', "&gt;"}, {'"', "&quot;"}});
}

std::string markdown_text(std::string_view text) {
  std::string out;
  for (const char c : printable(text)) {
    if (std::string_view("\\`*_[]<>|&~$#@").find(c) != std::string_view::npos) out += '\\';
    out += c;
  }
  return out;
}

// Within single quotes gnuplot runs no backticks and expands no macros. An apostrophe becomes the
// typographic one, so that nothing can end the quotes.
std::string gnuplot_string(std::string_view text) {
  const std::string inner = replaced(text, {{'\'', "\u2019"}});
  return "'" + inner + "'";
}

std::string latex_text(std::string_view text) {
  const std::string shown = printable(text);
  std::string out;
  for (const Character& character : characters(shown)) out += latex_character(character);
  return out;
}

std::string latex_numbers(std::string_view text) {
  const auto is_digit = [&](std::size_t at) {
    return at < text.size() && std::isdigit(static_cast<unsigned char>(text[at])) != 0;
  };
  std::string out;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == 'e' && at > 0 && is_digit(at - 1)) {
      std::size_t length = 0;
      out += fmt::format("\\ensuremath{{{{\\times}}10^{{{}}}}}",
                         std::stoi(std::string(text.substr(at + 1)), &length));
      at += length;
    } else if (text.substr(at, 3) == "inf" && text.substr(at, 4) != "infi") {
      out += "\\ensuremath{\\infty}";
      at += 2;
    } else {
      out += text[at] == '-' && text.size() > 1 ? "\\ensuremath{-}"
             : text[at] == '['                  ? "["
                                                : latex_text(text.substr(at, 1));
    }
  }
  return out;
}

}  // namespace seekbench
