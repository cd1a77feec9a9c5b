#pragma once

#include <string>
#include <vector>

#pragma GCC visibility push(default)
namespace seekbench {

// An expression of the experiment file, built with C++ operators. It is traced, not executed: so
// it runs on every engine at full speed, and a result file replays without the program that made
// it.
class Formula {
 public:
  Formula(double number);  // implicit, so that numbers mix with formulas
  // Text in the experiment file's syntax: a parameter, a recorded signal, or a whole expression.
  static Formula typed(const std::string& text);
  // Any function of that syntax, such as call("atan2", {a, b}).
  static Formula call(const std::string& function, const std::vector<Formula>& arguments);

  // A vector of scalars, or a matrix of such rows.
  static Formula list(const std::vector<Formula>& items);

  static Formula time() { return typed("t"); }
  // Counted from 0: input(0) is x1.
  static Formula input(std::size_t index) { return typed("x" + std::to_string(index + 1)); }
  static Formula inputs() { return typed("x"); }
  // For a controller. Negated when the goal is to maximise.
  static Formula measured_cost() { return typed("y"); }

  [[nodiscard]] const std::string& text() const { return text_; }
  // A vector's item or a matrix's row, counted from 0.
  Formula operator[](std::size_t index) const;

  friend Formula operator+(const Formula& a, const Formula& b) { return combine(a, '+', b); }
  friend Formula operator-(const Formula& a, const Formula& b) { return combine(a, '-', b); }
  friend Formula operator*(const Formula& a, const Formula& b) { return combine(a, '*', b); }
  friend Formula operator/(const Formula& a, const Formula& b) { return combine(a, '/', b); }
  friend Formula operator-(const Formula& a) { return combine(0, '-', a); }

  // 1 or 0.
  friend Formula operator<(const Formula& a, const Formula& b) { return relate(a, "<", b); }
  friend Formula operator<=(const Formula& a, const Formula& b) { return relate(a, "<=", b); }
  friend Formula operator>(const Formula& a, const Formula& b) { return relate(a, ">", b); }
  friend Formula operator>=(const Formula& a, const Formula& b) { return relate(a, ">=", b); }
  friend Formula operator&&(const Formula& a, const Formula& b) { return relate(a, "and", b); }
  friend Formula operator||(const Formula& a, const Formula& b) { return relate(a, "or", b); }
  friend Formula operator!(const Formula& a) { return typed("not " + a.text_); }
  friend Formula where(const Formula& condition, const Formula& a, const Formula& b) {
    return call("if", {condition, a, b});
  }

  friend Formula matrix_product(const Formula& a, const Formula& b) { return combine(a, '@', b); }
  friend Formula pow(const Formula& a, const Formula& b) { return call("pow", {a, b}); }
  friend Formula min(const Formula& a, const Formula& b) { return call("min", {a, b}); }
  friend Formula max(const Formula& a, const Formula& b) { return call("max", {a, b}); }
  friend Formula abs(const Formula& a) { return call("abs", {a}); }
  friend Formula sqrt(const Formula& a) { return call("sqrt", {a}); }
  friend Formula exp(const Formula& a) { return call("exp", {a}); }
  friend Formula log(const Formula& a) { return call("log", {a}); }
  friend Formula sin(const Formula& a) { return call("sin", {a}); }
  friend Formula cos(const Formula& a) { return call("cos", {a}); }
  friend Formula tanh(const Formula& a) { return call("tanh", {a}); }

 private:
  Formula() = default;
  static Formula combine(const Formula& a, char operation, const Formula& b);
  static Formula relate(const Formula& a, const std::string& relation, const Formula& b) {
    return typed(a.text_ + " " + relation + " " + b.text_);
  }

  std::string text_;
  bool is_sum_ = false;
};

}  // namespace seekbench
#pragma GCC visibility pop
