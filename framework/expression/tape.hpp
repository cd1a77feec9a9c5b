#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "framework/expression/graph.hpp"

namespace seekbench {

// Formulas compiled to straight-line code. Step i writes register i, and slow-changing steps
// come first, so each is repeated only when its inputs change. Immutable, so safe to share.
class Tape {
 public:
  Tape() = default;
  explicit Tape(std::span<const Expr> outputs);

  [[nodiscard]] const std::vector<Node>& steps() const { return steps_; }
  [[nodiscard]] const std::vector<std::size_t>& outputs() const { return outputs_; }
  [[nodiscard]] std::size_t first_time_step() const { return first_time_step_; }
  [[nodiscard]] std::size_t first_state_step() const { return first_state_step_; }

  [[nodiscard]] const Graph& graph() const { return *graph_; }

 private:
  const Graph* graph_ = nullptr;
  std::vector<Node> steps_;
  std::vector<std::size_t> outputs_;
  std::size_t first_time_step_ = 0;
  std::size_t first_state_step_ = 0;
};

// One thread's registers for a Tape, which must outlive it, as must the scenario. Call the
// setters in the order given.
class Evaluator {
 public:
  Evaluator(const Tape& tape, std::span<const double> scenario);

  void set_scenario(std::span<const double> scenario);
  void set_time(double elapsed);
  void set_state(std::span<const double> state);
  // In place of set_time(), where the live steps' values are known.
  void adopt(std::size_t step, double value) { registers_[step] = value; }

  [[nodiscard]] double operator[](std::size_t output) const {
    return registers_[tape_->outputs()[output]];
  }
  [[nodiscard]] std::span<const double> registers() const { return registers_; }

  // The steps in time that this scenario needs. It leaves out what it multiplies by zero, such as
  // the trajectories that it did not draw.
  [[nodiscard]] const std::vector<std::uint32_t>& live_steps() const { return live_; }

  // A bound on the rounding error in each register, from the last time and state set.
  void bound_rounding(std::vector<double>& bounds) const;

  // As ::apply, and for curves too.
  [[nodiscard]] double evaluate(Op op, double a, double b) const;
  [[nodiscard]] CurveView curve(Op op, double query_code) const;

 private:
  [[nodiscard]] double spread(const Node& step, double da, double db, double result) const;
  void run(std::size_t i, const double* leaves);
  void find_live_steps();

  const Tape* tape_;
  std::span<const double> scenario_;
  std::vector<double> registers_;
  std::vector<std::uint32_t> live_;
};

}  // namespace seekbench
