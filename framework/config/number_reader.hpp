#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>

#include "framework/config/field.hpp"
#include "framework/sampling/scenario_space.hpp"

namespace seekbench {

enum class Range { kAny, kPositive, kNotNegative, kAtLeastOne };

// What an expression may use beside t and the parameters.
struct Vocabulary {
  Exprs inputs;  // x1, x2 and so on
  std::map<std::string, Expr> words;
  bool recorded = true;  // the recorded signals, which a controller must not see
};

// Reads the numbers of an experiment, each a literal, a distribution or an expression, into slots
// of the scenario space. Every value is held to its range in every scenario.
class NumberReader {
 public:
  NumberReader(ScenarioSpace& space, double start_time, double horizon)
      : space_(space), start_time_(start_time), horizon_(horizon) {}

  [[nodiscard]] ScenarioSpace& space() const { return space_; }
  [[nodiscard]] Graph& graph() const { return space_.graph(); }
  [[nodiscard]] double start_time() const { return start_time_; }
  [[nodiscard]] double horizon() const { return horizon_; }

  // The user's named parameters. They may refer to each other in any order.
  void read_parameters(const Field& parameters);

  // Lets later expressions use a value under a name.
  void publish(const std::string& name, Expr value) { named_[name] = value; }
  [[nodiscard]] bool is_named(const std::string& name) const { return named_.contains(name); }

  void publish_signal(const std::string& name, Expr signal) { signals_[name] = signal; }
  // Throws InputError unless a key of `owner` is free to be a name in expressions.
  void check_new_name(const Field& owner, const std::string& name) const;

  // One number, in a new slot called `name`.
  Expr number(const Field& field, const std::string& name, Range range = Range::kAny);

  // A list of `count` numbers in slots name_1, name_2 and so on. A single value stands for every
  // item, and a distribution is drawn anew for each.
  Exprs numbers(const Field& field, const std::string& name, std::size_t count,
                Range range = Range::kAny);

  // A number, or an expression that may also use t and the vocabulary.
  Expr signal(const Field& field, const std::string& name, const Vocabulary& vocabulary = {});

  // A literal or an expression in the parameters, in no slot of its own.
  Expr formula(const Field& field);

 private:
  // Without a vocabulary, for a number that is fixed for the run.
  Expr parse(const Field& field, const Vocabulary* vocabulary);
  std::optional<Expr> parameter(const std::string& name);
  [[nodiscard]] std::string explain_unknown(const std::string& name,
                                            const Vocabulary* vocabulary) const;
  void require(const Field& field, Expr value, Range range);

  ScenarioSpace& space_;
  double start_time_;
  double horizon_;
  std::map<std::string, Expr> signals_;
  std::map<std::string, Expr> named_;
  std::map<std::string, Field> unread_;
  Names being_read_;
};

// "name_3" for the item at place 2: names count from 1, as x1 does.
std::string item_name(const std::string& name, std::size_t place);

}  // namespace seekbench
