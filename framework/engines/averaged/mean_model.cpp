#include "framework/engines/averaged/mean_model.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "framework/expression/calculus.hpp"

namespace seekbench {

MeanModel::MeanModel(const Problem& problem, const Controller& controller, bool with_dither)
    : inputs(problem.inputs()), dithers(with_dither) {
  Graph& graph = *problem.cost.graph;
  const Expr s = graph.elapsed();
  const Expr cost = problem.objective();
  const Law& law = controller.law;
  std::array<Exprs, 8> groups;
  auto& [optimum, optimum_rate, speed, feedback, frequency, turns, gradient, hessian] = groups;
  optimum = problem.optimum;
  speed = law.speed;
  for (std::size_t i = 0; i < inputs; ++i) {
    optimum_rate.push_back(derivative(optimum[i], s));
    feedback.push_back(controller.k[i] * controller.schedule->phi);
    frequency.push_back(dithers ? law.frequency[i] + derivative(feedback[i] * cost, s)
                                : law.frequency[i]);
    turns.push_back(substitute(law.turns[i], reading(graph), problem.cost));
    gradient.push_back(derivative(cost, graph.state(i)));
  }
  for (std::size_t i = 0; i < inputs; ++i) {
    for (std::size_t j = 0; j < inputs; ++j) {
      hessian.push_back(derivative(gradient[std::min(i, j)], graph.state(std::max(i, j))));
    }
  }
  const Expr best = problem.at_optimum(cost);
  const Expr gap = state_part(cost) - problem.at_optimum(state_part(cost));
  tape = Tape(concatenated({optimum,
                            optimum_rate,
                            speed,
                            feedback,
                            frequency,
                            turns,
                            gradient,
                            hessian,
                            {best, derivative(best, s), gap}}));
  signals =
      SignalSet(time_signals_of(concatenated({optimum, speed, feedback, law.frequency, {cost}})));
}

Names obstacles_to_averaging(const Controller& controller) {
  Names obstacles = controller.departures;
  std::erase(obstacles, "max_growth");
  std::erase(obstacles, "max_frequency");
  if (controller.has_own_metrics) obstacles.emplace_back("the problem's own metrics");
  if (!controller.schedule) obstacles.insert(obstacles.begin(), "its type");
  return obstacles;
}

void MeanPoint::set_time(double elapsed) {
  time_ = elapsed;
  values_.set_time(elapsed);
}

void MeanPoint::set_lag(std::span<const double> lag) {
  for (std::size_t i = 0; i < inputs(); ++i) {
    lag_[i] = lag[i];
    mean_[i] = optimum(i) + lag[i];
  }
  values_.set_state(mean_);
}

double MeanPoint::squared_error() const {
  double sum = 0;
  for (std::size_t i = 0; i < inputs(); ++i)
    sum += lag_[i] * lag_[i] + amplitude(i) * amplitude(i) / 2;
  return sum;
}

double MeanPoint::largest_squared_error() const {
  double sum = 0;
  for (std::size_t i = 0; i < inputs(); ++i)
    sum += std::pow(std::abs(lag_[i]) + std::abs(amplitude(i)), 2);
  return sum;
}

// Where the cost is nearly quadratic its slopes give the gap without the cancellation in y - y*.
double MeanPoint::cost_gap() const {
  double slope = 0;
  double bend = 0;
  for (std::size_t i = 0; i < inputs(); ++i) {
    slope += gradient(i) * lag_[i];
    for (std::size_t j = 0; j < inputs(); ++j) bend += hessian(i, j) * lag_[i] * lag_[j];
  }
  return std::abs(slope - bend) <= 1e-2 * std::abs(slope) ? (4 * slope - bend) / 6
                                                          : at(7 + inputs(), 2);
}

double MeanPoint::squared_cost_gap() const {
  double gap = cost_gap();
  double variance = 0;
  for (std::size_t i = 0; i < inputs(); ++i) {
    const double own = hessian(i, i) * amplitude(i) * amplitude(i) / 4;
    gap += own;
    variance += (std::pow(gradient(i) * amplitude(i), 2) + own * own) / 2;
    for (std::size_t j = 0; j < i; ++j)
      variance += std::pow(hessian(i, j) * amplitude(i) * amplitude(j), 2) / 4;
  }
  return gap * gap + variance;
}

double MeanPoint::effort() const {
  double sum = 0;
  for (std::size_t i = 0; i < inputs(); ++i)
    sum += model_->dithers ? speed(i) * speed(i) / 2 : velocity(i) * velocity(i);
  return sum;
}

Point MeanPoint::faded(const Point& right, double h) const {
  Matrix matrix(inputs(), Point(inputs()));
  for (std::size_t i = 0; i < inputs(); ++i) {
    for (std::size_t j = 0; j < inputs(); ++j)
      matrix[i][j] = (i == j ? 1 : 0) + h * gain(i) * hessian(i, j);
  }
  return solve_linear(matrix, right);
}

bool MeanPoint::knows_phase() const {
  constexpr double kMostTurns = 1e-6 / kEpsilon;
  for (std::size_t i = 0; i < inputs(); ++i) {
    if (!(std::abs(turns(i)) < kMostTurns)) return false;
  }
  return true;
}

double MeanPoint::dither(std::size_t i) const {
  return amplitude(i) * std::sin(kTwoPi * (turns(i) - std::rint(turns(i))));
}

Point MeanPoint::dithered() const {
  if (!model_->dithers) return mean_;
  MeanPoint moved = *this;
  Point lag = lag_;
  // The phase depends on the inputs, weakly wherever averaging holds.
  for (int round = 0; round < 6; ++round) {
    for (std::size_t i = 0; i < inputs(); ++i) {
      lag[i] =
          knows_phase()
              ? lag_[i] + moved.dither(i)
              : std::copysign(std::hypot(lag_[i], amplitude(i) / std::numbers::sqrt2), lag_[i]);
    }
    moved.set_lag(lag);
  }
  return moved.mean_;
}

void MeanPoint::center_on(std::span<const double> inputs) {
  Point lag(inputs.size());
  for (std::size_t i = 0; i < lag.size(); ++i) lag[i] = inputs[i] - optimum(i);
  set_lag(lag);
  for (std::size_t i = 0; i < lag.size() && model_->dithers; ++i) lag[i] -= dither(i);
  set_lag(lag);
}

}  // namespace seekbench
