#include "framework/engines/averaged/neglect.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace seekbench {
namespace {

double squared(double value) { return value * value; }

// The mean of 1 / (detuning^2 + damping^2) as the detuning moves in a straight line, so that a
// resonance that is crossed counts for as long as it lasts.
double mean_response(double before, double after, double damping) {
  const double product = before * after + squared(damping);
  const double sweep = std::abs(after - before) * damping;
  return sweep <= 0.1 * product ? 1 / product : std::atan2(sweep, product) / sweep;
}

struct Relaxation {
  double softest;  // the Hessian's least eigenvalue
  double slowest;  // bounds on the rates at which the mean settles
  double fastest;
};

Relaxation relaxation_at(const MeanPoint& at) {
  Matrix hessian(at.inputs(), Point(at.inputs()));
  Point gains;
  for (std::size_t i = 0; i < at.inputs(); ++i) {
    for (std::size_t j = 0; j < at.inputs(); ++j) hessian[i][j] = at.hessian(i, j);
    gains.push_back(at.gain(i));
  }
  const Point curvatures = symmetric_eigensystem(hessian).values;
  return {curvatures.front(), curvatures.front() * std::ranges::min(gains),
          curvatures.back() * std::ranges::max(gains)};
}

// The dither moves the cost, and so the phases: by the slope, and by the curvature, in radians.
double phase_modulation(const MeanPoint& at) {
  double feedback = 0;
  double by_slope = 0;
  double by_curvature = 0;
  for (std::size_t i = 0; i < at.inputs(); ++i) {
    feedback = std::max(feedback, at.feedback(i));
    by_slope += squared(at.gradient(i) * at.amplitude(i));
    for (std::size_t j = 0; j < at.inputs(); ++j)
      by_curvature += squared(at.hessian(i, j) * at.amplitude(i) * at.amplitude(j));
  }
  // Resonances of order four and more are not searched for; at worst they act in the first power.
  const double resonant = at.inputs() > 1 ? 0.03 * feedback * std::sqrt(by_curvature) : 0;
  return squared(feedback) * (0.3 * by_slope + 0.05 * by_curvature) + resonant;
}

// Two frequencies that meet couple their inputs as strongly as the gain itself.
double crossing(const MeanPoint& from, const MeanPoint& to, double rate) {
  double worst = 0;
  for (std::size_t i = 0; i < to.inputs(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      worst = std::max(worst, mean_response(from.frequency(i) - from.frequency(j),
                                            to.frequency(i) - to.frequency(j), rate));
    }
  }
  return squared(rate) * worst;
}

// The mean square displacement by the forces at the frequencies Omega_i - |Omega_j +- Omega_l|.
double resonant_displacement(const MeanPoint& from, const MeanPoint& to, double damping) {
  double sum = 0;
  for (std::size_t i = 0; i < to.inputs(); ++i) {
    for (std::size_t j = 0; j < to.inputs(); ++j) {
      for (std::size_t l = 0; l <= j; ++l) {
        const double force = to.speed(i) * to.feedback(i) * to.hessian(j, l) * to.amplitude(j) *
                             to.amplitude(l) / (j == l ? 8 : 4);
        for (const double sign : {1.0, -1.0}) {
          const auto detuning = [&](const MeanPoint& at) {
            return at.frequency(i) - std::abs(at.frequency(j) + sign * at.frequency(l));
          };
          sum += squared(force) * mean_response(detuning(from), detuning(to), damping);
        }
      }
    }
  }
  return sum;
}

// How far the gradient is from linear across the dither.
double gradient_bend(const MeanPoint& at) {
  MeanPoint moved = at;
  double sum = 0;
  for (std::size_t j = 0; j < at.inputs(); ++j) {
    for (const double step : {at.amplitude(j), -at.amplitude(j)}) {
      Point lag = at.lag();
      lag[j] += step;
      moved.set_lag(lag);
      for (std::size_t i = 0; i < at.inputs(); ++i)
        lag[i] = moved.gradient(i) - at.gradient(i) - at.hessian(i, j) * step;
      sum += length(lag) / 4;
    }
  }
  return sum;
}

}  // namespace

Neglect neglect_between(const MeanPoint& from, const MeanPoint& to, double window,
                        double smooth_span) {
  double slowest_dither = kInfinity;
  for (std::size_t i = 0; i < to.inputs(); ++i)
    slowest_dither = std::min({slowest_dither, from.frequency(i), to.frequency(i)});
  const Relaxation relaxation = relaxation_at(to);
  if (!(slowest_dither > 0 && relaxation.softest > 0 && relaxation.slowest > 0)) return {};

  const double error = std::sqrt(to.squared_error());
  const double in_velocity = phase_modulation(to) + crossing(from, to, relaxation.fastest) +
                             std::min(1.0, squared(3 / (slowest_dither * smooth_span)));
  const double bias = gradient_bend(to) / relaxation.softest;
  // A slow displacement adds to the lag, and so acts in its first power.
  const double displaced = std::sqrt(resonant_displacement(from, to, relaxation.slowest)) / error;
  const double resonance = displaced * (length(to.lag()) / error + displaced / 2);
  const double unfinished_cycles = 1 / (slowest_dither * window);
  return {in_velocity, in_velocity + bias / error + unfinished_cycles + resonance};
}

}  // namespace seekbench
