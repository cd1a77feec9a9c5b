#pragma once

#include <cstddef>
#include <span>

#include "framework/controllers/controller.hpp"
#include "framework/expression/signal_fit.hpp"
#include "framework/support/linear_algebra.hpp"

namespace seekbench {

// The paper's law with its dither averaged out:
//   mean x_i' = -a_i^2 k_i phi (dJ/dx_i) / (2 Omega_i),  a_i = nu sqrt(alpha_i omega_i),
// and a dither of amplitude a_i / |Omega_i| about that mean. Immutable, so safe to share.
struct MeanModel {
  // Without the dither it is the paper's Lie bracket system, in which Omega_i = omega_i eta'.
  MeanModel(const Problem& problem, const Controller& controller, bool with_dither);

  std::size_t inputs;
  bool dithers;
  Tape tape;  // as MeanPoint reads it
  SignalSet signals;
};

// The controller's type or keys that rule averaging out; empty if none does.
Names obstacles_to_averaging(const Controller& controller);

// The model at one time and mean. The mean is held as its lag behind the optimum, which keeps its
// digits however small it gets. The cost is negated where the goal is to maximise.
class MeanPoint {
 public:
  MeanPoint(const MeanModel& model, std::span<const double> scenario)
      : model_(&model), values_(model.tape, scenario), lag_(model.inputs), mean_(model.inputs) {}

  void set_time(double elapsed);
  void set_lag(std::span<const double> lag);  // after the time

  [[nodiscard]] std::size_t inputs() const { return lag_.size(); }
  [[nodiscard]] double time() const { return time_; }
  [[nodiscard]] const Point& lag() const { return lag_; }
  [[nodiscard]] const Point& mean() const { return mean_; }
  [[nodiscard]] double optimum(std::size_t i) const { return at(0, i); }
  [[nodiscard]] double optimum_rate(std::size_t i) const { return at(1, i); }
  [[nodiscard]] double speed(std::size_t i) const { return at(2, i); }      // a_i
  [[nodiscard]] double feedback(std::size_t i) const { return at(3, i); }   // k_i phi
  [[nodiscard]] double frequency(std::size_t i) const { return at(4, i); }  // Omega_i
  [[nodiscard]] double turns(std::size_t i) const { return at(5, i); }      // the dither's phase
  [[nodiscard]] double gradient(std::size_t i) const { return at(6, i); }
  [[nodiscard]] double hessian(std::size_t i, std::size_t j) const { return at(7 + i, j); }
  [[nodiscard]] double optimal_cost() const { return at(7 + inputs(), 0); }
  [[nodiscard]] double optimal_cost_rate() const { return at(7 + inputs(), 1); }

  [[nodiscard]] double amplitude(std::size_t i) const {
    return model_->dithers ? speed(i) / frequency(i) : 0;
  }
  [[nodiscard]] double gain(std::size_t i) const {
    return speed(i) / frequency(i) * speed(i) * feedback(i) / 2;
  }
  [[nodiscard]] double velocity(std::size_t i) const { return -gain(i) * gradient(i); }

  // Means over the dither's phases, and the largest value among them.
  [[nodiscard]] double squared_error() const;
  [[nodiscard]] double squared_cost_gap() const;
  [[nodiscard]] double effort() const;
  [[nodiscard]] double largest_squared_error() const;

  // Solves (I + h gain H) x = right: how an error in the mean fades over a time h.
  [[nodiscard]] Point faded(const Point& right, double h) const;

  // Whether doubles still hold the dither's phase.
  [[nodiscard]] bool knows_phase() const;
  // The inputs with their dither. Once the phase is lost, each stands at its RMS distance.
  [[nodiscard]] Point dithered() const;
  // The inverse: moves to the mean about which the inputs dither.
  void center_on(std::span<const double> inputs);

 private:
  [[nodiscard]] double at(std::size_t group, std::size_t i) const {
    return values_[group * inputs() + i];
  }
  [[nodiscard]] double dither(std::size_t i) const;
  [[nodiscard]] double cost_gap() const;

  const MeanModel* model_;
  Evaluator values_;
  double time_ = 0;
  Point lag_;
  Point mean_;
};

}  // namespace seekbench
