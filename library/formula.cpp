#include <fmt/format.h>
#include <algorithm>
#include <seekbench/seekbench.hpp>
#include "framework/expression/parser.hpp"
#include "framework/support/text.hpp"

namespace seekbench {

Formula::Formula(double number)
    : text_(number < 0 ? fmt::format("({})", number) : fmt::format("{}", number)) {
  if (!std::isfinite(number))
    throw BadInput(fmt::format("a formula's numbers must be finite, not {}", number));
}

Formula Formula::typed(const std::string& text) {
  Formula formula;
  formula.text_ = is_identifier(text) ? text : "(" + text + ")";
  return formula;
}

Formula Formula::call(const std::string& function, const std::vector<Formula>& arguments) {
  Names texts;
  for (const Formula& argument : arguments) texts.push_back(argument.text_);
  Formula formula;
  formula.text_ = fmt::format("{}({})", function, join(texts));
  return formula;
}

Formula Formula::list(const std::vector<Formula>& items) {
  Names texts;
  for (const Formula& item : items) texts.push_back(item.text_);
  Formula formula;
  formula.text_ = fmt::format("[{}]", join(texts));
  return formula;
}

Formula Formula::operator[](std::size_t index) const {
  Formula formula;
  formula.text_ = fmt::format("{}[{}]", typed(text_).text_, index + 1);
  return formula;
}

// A long sum gains no brackets, so it stays within the parser's limit on nesting.
Formula Formula::combine(const Formula& a, char operation, const Formula& b) {
  Formula formula;
  formula.is_sum_ = operation == '+' || operation == '-';
  const auto bracketed = [](const Formula& part, bool needed) {
    return needed ? "(" + part.text_ + ")" : part.text_;
  };
  const bool right_is_compound =
      formula.is_sum_ ? b.is_sum_ : b.text_.find(' ') != std::string::npos;
  formula.text_ = fmt::format("{} {} {}", bracketed(a, a.is_sum_ && !formula.is_sum_), operation,
                              bracketed(b, right_is_compound));
  return formula;
}

Formula Dynamics::add_state(const std::string& name, const Formula& initial) {
  if (std::ranges::count(states_, name, &Entry::name) > 0)
    throw BadInput("there is already a state '" + excerpt(name) + "'");
  states_.push_back({name, initial, std::nullopt});
  return Formula::typed(name);
}

Dynamics::Entry& Dynamics::entry_of(const Formula& state) {
  const auto entry = std::ranges::find(states_, state.text(), &Entry::name);
  if (entry == states_.end())
    throw BadInput("'" + excerpt(state.text()) + "' is no state that add_state returned");
  return *entry;
}

void Dynamics::set_derivative(const Formula& state, const Formula& derivative) {
  Entry& entry = entry_of(state);
  entry.motion = derivative;
  entry.is_next = false;
}

void Dynamics::set_next(const Formula& state, const Formula& next) {
  set_derivative(state, next);
  entry_of(state).is_next = true;
}

void Dynamics::add_event(const Formula& when,
                         const std::vector<std::pair<Formula, Formula>>& jumps) {
  for (const auto& jump : jumps) entry_of(jump.first);
  events_.emplace_back(when, jumps);
}

Formula Dynamics::add_term(const std::string& name, const Formula& value) {
  if (std::ranges::count(terms_, name, &Entry::name) > 0)
    throw BadInput("there is already a term '" + excerpt(name) + "'");
  terms_.push_back({name, value, std::nullopt});
  return Formula::typed(name);
}

}  // namespace seekbench
