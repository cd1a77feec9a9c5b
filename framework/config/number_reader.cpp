#include "framework/config/number_reader.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "framework/config/distributions.hpp"
#include "framework/expression/functions.hpp"
#include "framework/expression/parser.hpp"

namespace seekbench {
namespace {

constexpr std::size_t kLongestParameterChain = 32;

bool looks_like_input(const std::string& name) {
  return name.size() > 1 && name[0] == 'x' &&
         name.find_first_not_of("0123456789", 1) == std::string::npos;
}

// The rule that the value breaks, if any.
const char* broken_rule(double value, Range range) {
  if (!std::isfinite(value)) return "must be finite";
  if (range == Range::kPositive && value <= 0) return "must be above 0";
  if (range == Range::kNotNegative && value < 0) return "must be 0 or more";
  if (range == Range::kAtLeastOne && value < 1) return "must be 1 or more";
  return nullptr;
}

void check_parameter_name(const Field& parameters, const std::string& name) {
  const char* rule = nullptr;
  if (!is_identifier(name)) {
    rule = "must be ASCII letters, digits and '_', and not start with a digit";
  } else if (name == "t" || name == "pi" || looks_like_input(name) ||
             expression_functions().contains(name)) {
    rule = "already has a meaning in expressions";
  } else if (name == "index" || name == "scenario") {
    rule = "is taken by the result file's row numbers";
  }
  if (rule == nullptr) return;
  throw InputError(fmt::format("{}: the name '{}' {}", parameters.path(), excerpt(name), rule));
}

}  // namespace

std::string item_name(const std::string& name, std::size_t place) {
  return fmt::format("{}_{}", name, place + 1);
}

void NumberReader::read_parameters(const Field& parameters) {
  const Names names = parameters.keys();
  for (const std::string& name : names) {
    check_parameter_name(parameters, name);
    unread_.emplace(name, parameters.at(name));
  }
  for (const std::string& name : names) parameter(name);
}

std::optional<Expr> NumberReader::parameter(const std::string& name) {
  if (is_named(name)) return named_.at(name);
  if (!unread_.contains(name)) return std::nullopt;
  const Field& field = unread_.at(name);
  if (std::find(being_read_.begin(), being_read_.end(), name) != being_read_.end()) {
    field.refuse(fmt::format("depends on itself: {} -> {}", join(being_read_, " -> "), name));
  }
  if (being_read_.size() == kLongestParameterChain) {
    field.refuse(fmt::format("ends a chain of over {} forward references; define it earlier",
                             kLongestParameterChain));
  }
  being_read_.push_back(name);
  const Slot slot{name, "The parameter " + name};
  const Expr value = field.is_object() ? read_distribution(field, slot, *this)
                                       : space_.add_formula(slot, formula(field));
  require(field, value, Range::kAny);
  being_read_.pop_back();
  publish(name, value);
  return value;
}

Expr NumberReader::number(const Field& field, const std::string& name, Range range) {
  Slot slot{name, "The value of " + field.path()};
  Expr value;
  if (field.is_object()) {
    value = read_distribution(field, slot, *this);
  } else {
    const Expr given = formula(field);
    slot.stored = given.varies() != Varies::kNever;
    if (const char* rule = broken_rule(given.node().value, range);
        !slot.stored && rule != nullptr) {
      field.refuse(rule);
    }
    // A field that just passes on the parameter of its own name needs no second slot.
    const bool passed_on = is_named(name) && named_.at(name) == given;
    value = passed_on ? given : space_.add_formula(slot, given);
  }
  require(field, value, range);
  return value;
}

Exprs NumberReader::numbers(const Field& field, const std::string& name, std::size_t count,
                            Range range) {
  const std::vector<Field> items =
      field.is_list() ? field.items(count, count) : std::vector<Field>(count, field);
  Exprs values;
  for (const Field& item : items) {
    values.push_back(number(item, item_name(name, values.size()), range));
  }
  return values;
}

void NumberReader::check_new_name(const Field& owner, const std::string& name) const {
  check_parameter_name(owner, name);
  if (!is_named(name) && !signals_.contains(name)) return;
  throw InputError(fmt::format("{}: the name '{}' is taken by a {}", owner.path(), name,
                               is_named(name) ? "parameter" : "signal"));
}

Expr NumberReader::signal(const Field& field, const std::string& name,
                          const Vocabulary& vocabulary) {
  return field.is_text() ? parse(field, &vocabulary) : number(field, name);
}

Expr NumberReader::formula(const Field& field) {
  if (field.is_number()) return graph().constant(field.number());
  if (!field.is_text()) field.refuse("must be a number, or an expression in double quotes");
  return parse(field, nullptr);
}

Expr NumberReader::parse(const Field& field, const Vocabulary* vocabulary) {
  const auto find = [&](const std::string& name) -> std::optional<Expr> {
    if (vocabulary == nullptr) return parameter(name);
    if (name == "t") return start_time_ + graph().elapsed();
    for (std::size_t i = 0; looks_like_input(name) && i < vocabulary->inputs.size(); ++i) {
      if (name == fmt::format("x{}", i + 1)) return vocabulary->inputs[i];
    }
    if (vocabulary->words.contains(name)) return vocabulary->words.at(name);
    if (vocabulary->recorded && signals_.contains(name)) return signals_.at(name);
    return parameter(name);
  };
  const auto explain = [&](const std::string& name) { return explain_unknown(name, vocabulary); };

  try {
    return parse_expression(field.text(), graph(), {find, explain});
  } catch (const ExpressionError& error) {
    throw InputError(
        fmt::format("{}: in \"{}\", {}", field.path(), excerpt(field.text()), error.what()));
  }
}

std::string NumberReader::explain_unknown(const std::string& name,
                                          const Vocabulary* vocabulary) const {
  const std::size_t inputs = vocabulary != nullptr ? vocabulary->inputs.size() : 0;
  if (name == "t" || signals_.contains(name)) {
    return fmt::format("'{}' cannot be used here: {}", name,
                       vocabulary != nullptr ? "a controller sees only the measured cost"
                                             : "this number is fixed for the whole run");
  }

  if (looks_like_input(name)) {
    if (inputs == 0) return fmt::format("'{}' can be used in the cost only", excerpt(name));
    return fmt::format("there is no '{}': the problem has {}, counted from x1", excerpt(name),
                       counted(inputs, "input"));
  }
  Names known{"pi"};
  if (vocabulary != nullptr) {
    known.emplace_back("t");
    for (const auto& entry : vocabulary->words) known.push_back(entry.first);
    for (const auto& entry : signals_) {
      if (vocabulary->recorded) known.push_back(entry.first);
    }
  }
  for (std::size_t i = 1; i <= inputs; ++i) known.push_back(fmt::format("x{}", i));
  for (const auto& entry : named_) known.push_back(entry.first);
  for (const auto& entry : unread_) {
    if (!is_named(entry.first)) known.push_back(entry.first);
  }
  return fmt::format("unknown name '{}'{}", excerpt(name), suggestion(name, known));
}

void NumberReader::require(const Field& field, Expr value, Range range) {
  space_.add_rule([field, range, slot = slot_of(value)](std::span<const double> values) {
    if (const char* rule = broken_rule(values[slot], range)) {
      field.refuse(fmt::format("gives {}, but {}", values[slot], rule));
    }
  });
}

}  // namespace seekbench
