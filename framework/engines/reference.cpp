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
  explicit ReferenceIntegrator(Pass& pass)
      : pass_(pass),
        system_(*pass.run().system),
        states_(static_cast<Eigen::Index>(system_.states)),
        x_(Vector::Zero(states_ + kIntegrands)),
        slope_(x_),
        next_(x_),
        next_slope_(x_),
        error_(x_),
        between_(x_),
        spare_(x_),
        step_(pass.first_step()),
        usual_step_(step_),
        speeds_(system_, pass.run().timeline->horizon(), 0.995),
        box_(system_.states) {
    restart();
  }

  void operator()(const Vector& x, Vector& slope, double time) {
    // A jump right at the horizon is no part of the last step.
    if (system_.may_jump)
      time = std::min(time, pass_.run().timeline->horizon() - pass_.shortest_stride());
    values_ = pass_.evaluate(time, state_of(x));
    for (Eigen::Index i = 0; i < slope.size(); ++i)
      slope[i] = values_[static_cast<std::size_t>(i < states_ ? i : states_ + i)];
    const std::span<const double> shares = pass_.switching().shares();
    for (std::size_t j = 0; j < shares.size(); ++j) {
      if (j == shares_.size()) shares_.push_back(Interval::point(shares[j]));
      shares_[j] = hull(shares_[j], Interval::point(shares[j]));
    }
  }

  // Odeint's own controller is not used: it accepts a NaN step, and its tolerances are fixed.
  void try_step() {
    const double start = pass_.time();
    // The segments between switches are the same at every level, and the steps must not be.
    const SignalFit& signals = pass_.signals();
    const double share = signals.ends_at_switch() ? pass_.stride_share() : 1;
    const double end =
        std::min({start + step_, pass_.horizon_of_stride(),
                  start + share * signals.half_span() / 4 + pass_.shortest_stride()});
    const double h = end - start;
    x_.tail<kIntegrands>().setZero();
    shares_.clear();
    stepper_.do_step(std::ref(*this), x_, slope_, start, next_, next_slope_, h, error_);
    end_values_.assign(values_.begin(), values_.end());
    const double excess =
        std::max(relative_error(h), h > 100 * pass_.shortest_stride() ? sliding_excess() : 0);
    const double factor = std::clamp(0.8 * std::pow(excess, -0.25), 0.2, 1.3);
    if (excess <= 1) {
      if (!system_.program.watched || is_cleared({start, end})) accept(start, end);
      step_ = factor < 1 ? h * factor : std::max(step_, h * factor);
    } else {
      step_ = h * factor;
      pass_.note_rejection();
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
    if (!pass_.is_between_branches())
      pass_.tracker().skip(pass_.time(), slope_[states_ + kSquaredError]);
  }

  [[nodiscard]] std::span<const double> state_of(const Vector& x) const {
    return {x.data(), static_cast<std::size_t>(states_)};
  }

  // Against the distance that the dither can cover in the step. The usual step's share lets a
  // singularity be crossed, where the error falls no faster than the step.
  [[nodiscard]] double relative_error(double h) const {
    if (!next_.allFinite() || !next_slope_.allFinite()) return kInfinity;
    double worst = 0;
    for (Eigen::Index i = 0; i < states_; ++i) {
      if (error_[i] == 0) continue;
      const auto state = static_cast<std::size_t>(i);
      const double speed = speeds_.of(state, end_values_[system_.states + state], next_[i]);
      const double allowed =
          kStepToleranceShare * pass_.step_tolerance() * speed + pass_.noise(state);
      const double leeway = std::min(allowed * 0.05 * usual_step_,
                                     kLeeway * pass_.step_tolerance() * pass_.run().scale);
      worst = std::max(worst, std::abs(error_[i]) / (allowed * h + leeway));
    }
    return worst;
  }

  // On a surface the state may be at rest while its shares move, so the steps must follow them too.
  // Running on past the end of a slide costs the square of the shares' excess.
  [[nodiscard]] double sliding_excess() const {
    constexpr double kMostChange = 0.1;
    double worst = 0;
    for (const Interval share : shares_) {
      const double outside = std::max(-share.low, share.high - 1);
      if (outside > 0.03 * std::sqrt(pass_.step_tolerance())) worst = std::max(worst, 8.0);
      worst = std::max(worst, std::pow(share.width() / kMostChange, 4));
    }
    return worst;
  }

  bool is_cleared(Interval span) {
    for (Eigen::Index i = 0; i < states_; ++i) {
      const double reach = span.width() * std::max(std::abs(slope_[i]), std::abs(next_slope_[i]));
      box_[static_cast<std::size_t>(i)] = Interval::between(x_[i], next_[i]).widened(reach);
    }
    if (pass_.lookout().is_safe(span, box_)) return true;
    for (std::size_t j = 0; j + 1 < path_.size(); ++j) {
      interpolate(span.low + StatePath::value_nodes()[j] * span.width(), span.low, span.high);
      path_[j] = between_;
    }
    path_.back() = next_;
    return pass_.lookout().clears(span, 1,
                                  [&](std::size_t /*step*/, std::size_t i, StatePath& path) {
                                    const auto state = static_cast<Eigen::Index>(i);
                                    StatePath::Row values;
                                    for (std::size_t j = 0; j < values.size(); ++j)
                                      values[j] = path_[j][state];
                                    path.set_by_values(i, x_[state], values);
                                  });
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
      speeds_.remember(i, end_values_[pass_.state().size() + i]);
    while (pass_.has_sample_before(end)) {
      interpolate(pass_.next_sample_time(), start, end);
      pass_.add_sample(state_of(between_));
    }
    const bool is_tracked = !pass_.is_between_branches();
    if (is_tracked) track_error(start, end);
    if (is_tracked && system_.infers_dither && pass_.switching().is_plain()) {
      for (std::size_t i = 0; i < system_.inputs; ++i) {
        pass_.swings().add(
            i, 1, [&](std::size_t) { return end_values_[system_.first_input() + i]; },
            [&](std::size_t) { return end; });
      }
    }
    Integrals integrals{};
    std::copy_n(next_.data() + states_, kIntegrands, integrals.begin());
    const bool jumped = pass_.advance(end, state_of(next_), integrals);
    x_.swap(next_);
    slope_.swap(next_slope_);
    if (system_.gauge) x_[static_cast<Eigen::Index>(*system_.gauge)] = 0;
    if (jumped && !pass_.done()) restart();
    usual_step_ += (end - start < usual_step_ / 100 ? 0.3 : 0.02) * (end - start - usual_step_);
  }

  Pass& pass_;
  const System& system_;
  Eigen::Index states_;
  std::span<const double> values_;  // of the dynamics, as last evaluated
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
  std::vector<double> end_values_;
  std::vector<Interval> box_;
  std::vector<Interval> shares_;  // of the surfaces, over the step's stages
  std::array<Vector, StatePath::kTerms> path_;
};

void integrate_until(Pass& pass, PassQueue& queue, bool stops_when_plain) {
  constexpr unsigned kStepsPerHeartbeat = 4096;
  ReferenceIntegrator integrator(pass);
  for (unsigned steps = 1; !pass.done() && !(stops_when_plain && pass.switching().is_plain());
       ++steps) {
    integrator.try_step();
    if (steps % kStepsPerHeartbeat == 0) queue.heartbeat();
  }
}

}  // namespace

void follow_alone(Pass& pass, PassQueue& queue) { integrate_until(pass, queue, true); }

void drain_with_reference(const System& /*system*/, PassQueue& queue) {
  while (Pass* pass = queue.take()) {
    integrate_until(*pass, queue, false);
    queue.heartbeat();
    queue.give_back(*pass);
  }
}

}  // namespace seekbench
