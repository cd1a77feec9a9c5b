#include "framework/expression/tape.hpp"

#include <algorithm>
#include <unordered_map>

namespace seekbench {

Tape::Tape(std::span<const Expr> outputs) : graph_(outputs.empty() ? nullptr : outputs[0].graph) {
  Exprs order = reachable(outputs);
  std::stable_sort(order.begin(), order.end(),
                   [](Expr a, Expr b) { return a.varies() < b.varies(); });
  std::unordered_map<NodeId, std::size_t> registers;
  for (const Expr formula : order) {
    Node step = formula.node();
    if (arity(step.op) > 0) {
      step.a = registers.at(step.a);
      step.b = registers.at(step.b);
    }
    registers[formula.id] = steps_.size();
    steps_.push_back(step);
    if (step.varies < Varies::kWithTime) first_time_step_ = steps_.size();
    if (step.varies < Varies::kWithState) first_state_step_ = steps_.size();
  }
  for (const Expr output : outputs) outputs_.push_back(registers.at(output.id));
}

Evaluator::Evaluator(const Tape& tape, std::span<const double> scenario)
    : tape_(&tape), registers_(tape.steps().size()) {
  set_scenario(scenario);
}

void Evaluator::set_scenario(std::span<const double> scenario) {
  scenario_ = scenario;
  run(0, tape_->first_time_step(), scenario);
}

void Evaluator::set_time(double elapsed) {
  run(tape_->first_time_step(), tape_->first_state_step(), {&elapsed, 1});
}

void Evaluator::set_state(std::span<const double> state) {
  run(tape_->first_state_step(), registers_.size(), state);
}

void Evaluator::run(std::size_t first, std::size_t last, std::span<const double> leaves) {
  for (std::size_t i = first; i < last; ++i) {
    const Node& step = tape_->steps()[i];
    if (reads_curve(step.op)) {
      registers_[i] = evaluate(step.op, registers_[step.a], registers_[step.b]);
    } else if (arity(step.op) > 0) {
      registers_[i] = apply(step.op, registers_[step.a], registers_[step.b]);
    } else {
      registers_[i] = step.op == Op::kConstant ? step.value : leaves[step.a];
    }
  }
}

double Evaluator::evaluate(Op op, double a, double b) const {
  if (!reads_curve(op)) return apply(op, a, b);
  const CurveQuery query = CurveQuery::from(b);
  const double* curve = op == Op::kCurve ? tape_->graph().curve(query.curve).data()
                                         : scenario_curve(scenario_, query.curve);
  return curve_value(curve, a, query.order);
}

// How far the result can move when the operands move by up to da and db.
double Evaluator::spread(const Node& step, double da, double db, double result) const {
  const double a = registers_[step.a];
  const double b = registers_[step.b];
  if (step.op == Op::kAdd || step.op == Op::kSub) return da + db;
  if (step.op == Op::kMul) return (std::abs(a) + da) * db + std::abs(b) * da;
  if (step.op == Op::kNormal) return 0;
  double most = 0;
  const auto widen = [&](double moved_a, double moved_b) {
    const double change = std::abs(evaluate(step.op, moved_a, moved_b) - result);
    if (std::isfinite(change)) most = std::max(most, change);
  };
  widen(a + da, b + db);
  widen(a - da, b - db);
  if (arity(step.op) == 2) widen(a + da, b - db);
  return most;
}

void Evaluator::bound_rounding(std::vector<double>& bounds) const {
  // What a scenario fixes is rounded the same way at every evaluation, so it adds no noise.
  bounds.assign(registers_.size(), 0);
  for (std::size_t i = tape_->first_time_step(); i < registers_.size(); ++i) {
    const Node& step = tape_->steps()[i];
    bounds[i] = kEpsilon * std::abs(registers_[i]);
    if (arity(step.op) == 0) continue;
    bounds[i] += spread(step, bounds[step.a], bounds[step.b], registers_[i]);
  }
}

}  // namespace seekbench
