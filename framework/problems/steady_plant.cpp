#include "framework/problems/steady_plant.hpp"
#include <algorithm>
#include "framework/expression/calculus.hpp"

namespace seekbench {

PlantTapes::PlantTapes(const Problem& problem)
    : inputs(problem.inputs()), states(problem.plant.names.size()), initial(problem.plant.initial) {
  Exprs outputs;
  for (const Expr f : problem.plant.derivative) {
    outputs.push_back(f);
    for (const Expr variable : f.graph->states(inputs + states))
      outputs.push_back(derivative(f, variable));
  }
  equations = Tape(outputs);
}

SteadyPlant::SteadyPlant(const PlantTapes& tapes, std::span<const double> scenario)
    : inputs_(tapes.inputs), equations_(tapes.equations, scenario) {
  const Evaluator initial(tapes.initial, scenario);
  for (std::size_t i = 0; i < tapes.states; ++i) last_.push_back(initial[i]);
}

double SteadyPlant::entry(std::size_t row, std::size_t column) const {
  return equations_[row * (1 + inputs_ + last_.size()) + 1 + column];
}

Matrix SteadyPlant::state_jacobian(bool transposed) const {
  Matrix jacobian(last_.size(), std::vector<double>(last_.size()));
  for (std::size_t i = 0; i < last_.size(); ++i) {
    for (std::size_t j = 0; j < last_.size(); ++j) {
      (transposed ? jacobian[j][i] : jacobian[i][j]) = entry(i, inputs_ + j);
    }
  }
  return jacobian;
}

std::vector<double> SteadyPlant::residual(const std::vector<double>& point) {
  equations_.set_state(point);
  // A share of Newton's linear solve is counted with each.
  last_work_ +=
      static_cast<double>(equations_.registers().size() + 100 + 10 * last_.size() * last_.size());
  std::vector<double> values;
  for (std::size_t i = 0; i < last_.size(); ++i)
    values.push_back(equations_[i * (1 + point.size())]);
  return values;
}

// Newton's method with halved steps. Where the Jacobian is singular it follows the flow instead.
bool SteadyPlant::solve(std::vector<double>& point) {
  for (int round = 0; round < 200; ++round) {
    const std::vector<double> flow = residual(point);
    std::vector<double> step = solve_linear(state_jacobian(false), flow);
    const bool singular = !std::isfinite(length(step));
    if (length(flow) == 0) return true;
    if (singular) step = moved(flow, flow, -2);
    const bool tiny = !singular && length(step) <= 1e-10 * length(point);
    step.insert(step.begin(), inputs_, 0);
    double share = 1;
    while (!tiny && !(length(residual(moved(point, step, -share))) < length(flow))) {
      share /= 2;
      if (share < 1e-30) return false;
    }
    point = moved(point, step, -share);
    if (tiny) return std::isfinite(length(residual(point)));
  }
  return false;
}

std::vector<double> SteadyPlant::settle(const std::vector<double>& inputs) {
  std::vector<double> point = inputs;
  if (last_.empty()) return point;
  last_work_ = 0;
  point.insert(point.end(), last_.begin(), last_.end());
  const auto first_state = static_cast<std::ptrdiff_t>(inputs_);
  if (solve(point)) {
    last_.assign(point.begin() + first_state, point.end());
  } else {
    std::fill(point.begin() + first_state, point.end(), kNaN);
  }
  return point;
}

Matrix SteadyPlant::tangents() const {
  Matrix rows(inputs_, std::vector<double>(inputs_, 0));
  for (std::size_t i = 0; i < inputs_; ++i) {
    std::vector<double> push;
    for (std::size_t k = 0; k < last_.size(); ++k) push.push_back(-entry(k, i));
    rows[i][i] = 1;
    std::ranges::copy(solve_linear(state_jacobian(false), push), std::back_inserter(rows[i]));
  }
  return rows;
}

std::vector<double> SteadyPlant::multipliers(const std::vector<double>& gradient) const {
  std::vector<double> pull;
  for (std::size_t k = 0; k < last_.size(); ++k) pull.push_back(-gradient[inputs_ + k]);
  return solve_linear(state_jacobian(true), pull);
}

}  // namespace seekbench
