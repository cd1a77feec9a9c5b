#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "framework/expression/graph.hpp"
#include "framework/sampling/design.hpp"
#include "framework/support/memo.hpp"

namespace seekbench {

// Every number of one scenario, by slot, then its own curves. Formulas read them as parameters.
using Scenario = std::vector<double>;

// Values put in place of the drawn ones, by slot. What derives from them follows.
using Overrides = std::map<std::size_t, double>;

struct Slot {
  std::string name;
  std::string description;
  bool stored = true;  // false for a literal, which the experiment text already holds
  bool on_grid = false;
  std::vector<std::string> choices = {};            // if it picks one of these, counting from 1
  std::string source = {};                          // the path of the field that it is drawn from
  std::optional<std::array<double, 2>> range = {};  // if it is for 'tune' to search
  bool whole = false;                               // its draws are rounded
};

// What a step of a draw sees: the design's point and the slots filled so far.
struct Draw {
  std::uint64_t index;
  std::span<const double> unit;
  std::span<const double> values;
};

// The recipe for scenarios: slots filled in order, and rules that the values must meet.
// Built on one thread; drawing is thread-safe.
class ScenarioSpace {
 public:
  using Fill = std::function<void(const Draw&, std::span<double> slots)>;
  using Rule = std::function<void(std::span<const double> values)>;  // throws InputError

  ScenarioSpace(Graph& graph, Design design, double horizon)
      : graph_(&graph), design_(std::move(design)), horizon_(horizon) {}

  [[nodiscard]] Graph& graph() const { return *graph_; }
  Design& design() { return design_; }
  [[nodiscard]] const Design& design() const { return design_; }
  [[nodiscard]] const std::vector<Slot>& slots() const { return slots_; }
  // Throws InputError, with the nearest name, if there is none.
  [[nodiscard]] std::size_t slot_named(const std::string& name) const;

  Exprs add(const std::vector<Slot>& slots, Fill fill);
  Expr add_formula(const Slot& slot, Expr formula);
  Expr add_uniform(const Slot& slot, Expr low, Expr high);

  void store(std::size_t slot) { slots_[slot].stored = true; }
  void keep_whole(std::size_t slot) { slots_[slot].whole = true; }

  // Checked as soon as the slots added so far are filled.
  void add_rule(Rule rule);

  // Runs once all slots are filled, for what depends on the horizon. It may append curves.
  using Completion = std::function<void(Scenario&, double horizon)>;
  void add_completion(Completion completion) { completions_.push_back(std::move(completion)); }

  // Throws InputError, naming the scenario, when a rule is broken. `horizon` replaces the space's.
  [[nodiscard]] Scenario draw(std::uint64_t index, const Overrides& overrides = {},
                              std::optional<double> horizon = {}) const;

 private:
  [[nodiscard]] Scenario fill(std::uint64_t index, const Overrides& overrides,
                              std::optional<double> horizon) const;

  struct Step {
    std::size_t slots;
    Fill fill;
  };

  Graph* graph_;
  Design design_;
  double horizon_;
  std::vector<Completion> completions_;
  std::vector<Slot> slots_;
  std::map<std::string, std::size_t> slot_by_name_;
  std::vector<Step> steps_;
  // A completion can cost more than a run, and a command draws a scenario several times.
  mutable Memo<double> drawn_{std::size_t{16} << 20U};
};

// The slot behind a formula that is just a parameter.
inline std::size_t slot_of(Expr parameter) { return parameter.node().a; }

inline std::vector<double> slot_values(const Exprs& parameters, std::span<const double> scenario) {
  std::vector<double> values;
  for (const Expr parameter : parameters) values.push_back(scenario[slot_of(parameter)]);
  return values;
}

}  // namespace seekbench
