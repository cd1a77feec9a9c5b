#include "framework/expression/parser.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "framework/expression/functions.hpp"

namespace seekbench {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool starts_name(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }
bool continues_name(char c) { return starts_name(c) || is_digit(c); }

//   sum     = product {("+" | "-") product}
//   product = signed {("*" | "/") signed}
//   signed  = ("+" | "-") signed | atom [("^" | "**") signed]
//   atom    = number | name | name "(" sum {"," sum} ")" | "(" sum ")"
class Parser {
 public:
  Parser(std::string_view text, Graph& graph, const Scope& scope)
      : text_(text), graph_(graph), scope_(scope) {}

  Expr whole() {
    const Expr formula = sum();
    if (!at_end()) expected("an operator");
    return formula;
  }

 private:
  Expr sum() {
    for (Expr left = product();;) {
      if (take("+")) {
        left = left + product();
      } else if (take("-")) {
        left = left - product();
      } else {
        return left;
      }
    }
  }

  Expr product() {
    for (Expr left = signed_power();;) {
      if (take("*")) {
        left = left * signed_power();
      } else if (take("/")) {
        left = left / signed_power();
      } else {
        return left;
      }
    }
  }

  Expr signed_power() {
    if (++depth_ > kDeepestExpression) {
      fail(at_, fmt::format("nested deeper than the limit of {}", kDeepestExpression));
    }
    Expr result;
    if (take("-")) {
      result = -signed_power();
    } else if (take("+")) {
      result = signed_power();
    } else {
      result = atom();
      if (take("^") || take("**")) result = call(Op::kPow, result, signed_power());
    }
    --depth_;
    return result;
  }

  Expr atom() {
    if (take("(")) {
      const Expr inner = sum();
      if (!take(")")) expected("')' or an operator");
      return inner;
    }
    if (!at_end() && (is_digit(text_[at_]) || text_[at_] == '.')) return number();
    if (at_end() || !starts_name(text_[at_])) expected("a number, a name or '('");
    const std::size_t start = at_;
    while (at_ < text_.size() && continues_name(text_[at_])) ++at_;
    const std::string name(text_.substr(start, at_ - start));
    return take("(") ? function_call(name, start) : variable(name, start);
  }

  Expr number() {
    double value = 0;
    const auto [end, error] =
        std::from_chars(text_.data() + at_, text_.data() + text_.size(), value);
    if (error == std::errc::result_out_of_range) fail(at_, "the number does not fit in a double");
    if (error != std::errc()) expected("a number");
    at_ = static_cast<std::size_t>(end - text_.data());
    return graph_.constant(value);
  }

  Expr variable(const std::string& name, std::size_t start) {
    if (name == "pi") return graph_.constant(std::numbers::pi);
    if (const auto found = scope_.find(name)) return *found;
    if (expression_functions().contains(name)) {
      fail(start, fmt::format("'{0}' is a function: write {0}(...)", name));
    }
    fail(start, scope_.explain_unknown(name));
  }

  Expr function_call(const std::string& name, std::size_t start) {
    const auto entry = expression_functions().find(name);
    if (entry == expression_functions().end()) {
      if (scope_.find(name)) fail(at_ - 1, fmt::format("write {}*(...) to multiply", name));
      Names known;
      for (const auto& function : expression_functions()) known.push_back(function.first);
      fail(start, fmt::format("unknown function '{}'{}", excerpt(name), suggestion(name, known)));
    }
    Exprs arguments{sum()};
    while (take(",")) arguments.push_back(sum());
    if (!take(")")) expected("')' or an operator");
    const Function& function = entry->second;
    if (arguments.size() < function.arguments ||
        (arguments.size() > function.arguments && !function.takes_more)) {
      fail(start, fmt::format("{} takes {}{}, not {}", name, function.takes_more ? "at least " : "",
                              counted(function.arguments, "argument"), arguments.size()));
    }
    return function.build(arguments);
  }

  bool at_end() {
    at_ = std::min(text_.find_first_not_of(" \t\r\n", at_), text_.size());
    return at_ == text_.size();
  }

  bool take(std::string_view token) {
    if (at_end() || !text_.substr(at_).starts_with(token)) return false;
    at_ += token.size();
    return true;
  }

  [[noreturn]] void expected(std::string_view what) {
    if (at_end()) fail(at_, fmt::format("expected {}, but the expression ends", what));
    const auto is_ascii = [](char c) { return static_cast<unsigned char>(c) < 0x80; };
    const char found = text_[at_];
    std::size_t length = 1;
    std::string_view hint;
    if (!is_ascii(found)) {
      while (at_ + length < text_.size() && !is_ascii(text_[at_ + length])) ++length;
      hint = "; expressions are written in ASCII";
    } else if (starts_name(found) || found == '(') {
      hint = "; a product needs '*'";
    } else if (found == ',' && at_ > 0 && is_digit(text_[at_ - 1])) {
      hint = "; decimals are written with a point";
    }
    fail(at_,
         fmt::format("expected {}, not '{}'{}", what, excerpt(text_.substr(at_, length)), hint));
  }

  [[noreturn]] static void fail(std::size_t at, const std::string& rule) {
    throw ExpressionError(fmt::format("column {}: {}", at + 1, rule));
  }

  std::string_view text_;
  Graph& graph_;
  const Scope& scope_;
  std::size_t at_ = 0;
  int depth_ = 0;
};

}  // namespace

Expr parse_expression(std::string_view text, Graph& graph, const Scope& scope) {
  return Parser(text, graph, scope).whole();
}

bool is_identifier(std::string_view text) {
  return !text.empty() && starts_name(text[0]) &&
         std::all_of(text.begin(), text.end(), continues_name);
}

}  // namespace seekbench
