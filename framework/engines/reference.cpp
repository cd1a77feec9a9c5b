// The reference engine: Odeint's Dormand-Prince 5(4), one run at a time, every formula evaluated
// in full at every stage. It shares no arithmetic with the vector kernel, so each checks the other.

#include <Eigen/Core>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>

// After the stepper: it does not include what it specialises.
#include <boost/numeric/odeint/external/eigen/eigen.hpp>

#include "framework/engines/engine.hpp"
#include "framework/engines/state_speeds.hpp"

namespace seekbench {
namespace {

namespace odeint = boost::numeric::odeint;
using Vector = Eigen::VectorXd;  // the state, then the integrals over the current step
using Dopri5 =
    odeint::runge_kutta_dopri5<Vector, double, Vector, double, odeint::vector_space_algebra>;

constexpr double kStepToleranceShare = 0.03;
constexpr int kEvaluationsPerStep = 6;
constexpr int kErrorSamplesPerStep = 2;

class ReferenceIntegrator {
 public:
  ReferenceIntegrator(const System& system, Pass& pass)
      : pass_(pass),
        states_(static_cast<Eigen::Index>(system.states)),
        dynamics_(system.dynamics, pass.run().scenario),
        x_(Vector::Zero(states_ + kIntegrands)),
        slope_(x_),
        next_(x_),
        next_slope_(x_),
        error_(x_),
        between_(x_),
        spare_(x_),
        step_(pass.first_step()),
        usual_step_(step_),
        speeds_(system, pass.run().timeline->horizon(), 0.995),
        with_past_(system.has_memory() ? 2 * system.states : 0) {
    restart();
  }

  void operator()(const Vector& x, Vector& slope, double time) {
    dynamics_.set_time(time);
    if (with_past_.empty()) {
      dynamics_.set_state(state_of(x));
    } else {
      std::ranges::copy(state_of(x), with_past_.begin());
      pass_.recall(time, std::span(with_past_).subspan(with_past_.size() / 2));
      dynamics_.set_state(with_past_);
    }
    for (Eigen::Index i = 0; i < slope.size(); ++i) {
      slope[i] = dynamics_[static_cast<std::size_t>(i < states_ ? i : states_ + i)];
    }
  }

  // Odeint's own controller is not used: it accepts a NaN step, and its tolerances are fixed.
  void try_step() {
    const double start = pass_.time();
    const double end =
        std::min({start + step_, pass_.horizon_of_stride(),
                  start + pass_.signals().half_span() / 4 + pass_.shortest_stride()});
    const double h = end - start;
    x_.tail<kIntegrands>().setZero();
    stepper_.do_step(std::ref(*this), x_, slope_, start, next_, next_slope_, h, error_);
    const double excess = relative_error(h) / (kStepToleranceShare * pass_.step_tolerance());
    const double factor = std::clamp(0.8 * std::pow(excess, -0.25), 0.2, 1.3);
    if (excess <= 1) {
      accept(start, end);
      step_ = factor < 1 ? h * factor : std::max(step_, h * factor);
    } else {
      step_ = h * factor;
      if (step_ < pass_.shortest_stride() / 16) {
        pass_.stop(std::isfinite(excess) ? Outcome::kUnresolved : Outcome::kNotFinite);
      }
    }
    pass_.spend(kEvaluationsPerStep);
  }

 private:
  // dopri5 reuses its last derivative, which a jump makes stale.
  void restart() {
    std::ranges::copy(pass_.state(), x_.data());
    (*this)(x_, slope_, pass_.time());
    pass_.tracker().skip(pass_.time(), slope_[states_ + kSquaredError]);
  }

  [[nodiscard]] std::span<const double> state_of(const Vector& x) const {
    return {x.data(), static_cast<std::size_t>(states_)};
  }

  // Against the distance that the dither can cover in the step. The usual step's share lets a jump
  // in the derivative be crossed, where the error falls no faster than the step.
  [[nodiscard]] double relative_error(double h) const {
    if (!next_.allFinite() || !next_slope_.allFinite()) return kInfinity;
    double worst = 0;
    for (Eigen::Index i = 0; i < states_; ++i) {
      if (error_[i] == 0) continue;
      const double speed = speeds_.of(static_cast<std::size_t>(i),
                                      dynamics_[static_cast<std::size_t>(states_ + i)], next_[i]);
      worst = std::max(worst, std::abs(error_[i]) / (speed * (h + 0.05 * usual_step_)));
    }
    return worst;
  }

  void interpolate(double time, double start, double end) {
    stepper_.calc_state(time, between_, x_, slope_, start, next_, next_slope_, end);
  }

  void track_error(double start, double end) {
    const Eigen::Index squared_error = states_ + kSquaredError;
    const double last = next_slope_[squared_error];
    if (pass_.tracker().telling_level(1.5 * std::max(slope_[squared_error], last), last) == 0) {
      return pass_.tracker().add(end, last);
    }
    for (int k = 1; k < kErrorSamplesPerStep; ++k) {
      const double time = start + (end - start) * k / kErrorSamplesPerStep;
      interpolate(time, start, end);
      (*this)(between_, spare_, time);
      pass_.tracker().add(time, spare_[squared_error]);
    }
    pass_.tracker().add(end, last);
  }

  void accept(double start, double end) {
    for (std::size_t i = 0; i < pass_.state().size(); ++i)
      speeds_.remember(i, dynamics_[pass_.state().size() + i]);
    while (pass_.next_sample_time() < end) {
      interpolate(pass_.next_sample_time(), start, end);
      pass_.add_sample(state_of(between_));
    }
    track_error(start, end);
    Integrals integrals{};
    std::copy_n(next_.data() + states_, kIntegrands, integrals.begin());
    const bool jumped = pass_.advance(end, state_of(next_), integrals);
    x_.swap(next_);
    slope_.swap(next_slope_);
    if (jumped && !pass_.done()) restart();
    usual_step_ += 0.02 * (end - start - usual_step_);
  }

  Pass& pass_;
  Eigen::Index states_;
  Evaluator dynamics_;
  Dopri5 stepper_;
  Vector x_;
  Vector slope_;
  Vector next_;
  Vector next_slope_;
  Vector error_;
  Vector between_;
  Vector spare_;
  double step_;
  double usual_step_;
  StateSpeeds speeds_;
  std::vector<double> with_past_;
};

}  // namespace

void drain_with_reference(const System& system, PassQueue& queue) {
  constexpr unsigned kStepsPerHeartbeat = 4096;
  unsigned steps = 0;
  while (Pass* pass = queue.take()) {
    ReferenceIntegrator integrator(system, *pass);
    while (!pass->done()) {
      integrator.try_step();
      if (++steps % kStepsPerHeartbeat == 0) queue.heartbeat();
    }
    queue.give_back(*pass);
  }
}

}  // namespace seekbench
