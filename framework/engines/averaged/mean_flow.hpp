#pragma once

#include <array>
#include <optional>
#include <utility>
#include <vector>

#include "framework/engines/averaged/radau.hpp"
#include "framework/engines/engine.hpp"
#include "framework/engines/pass.hpp"

namespace seekbench {

// What the mean dynamics gave over one leg.
struct Leg {
  MeanPoint end;
  Point drift;  // the estimated error in the mean, over the RMS error
  Integrals integrals = {};
  std::vector<std::pair<double, double>> crests = {};  // time, and the largest squared error
  std::vector<Point> samples = {};
  double neglect = 0;  // as a share of the RMS error
};

// Integrates the mean dynamics of one pass, a leg at a time. A leg can be thrown away.
// Passes must agree on which legs are averaged. So all levels take nearly the same steps, and a
// finer one only cuts each into more parts.
class MeanFlow {
 public:
  explicit MeanFlow(const Pass& pass);

  // From the end of `last`. Nothing if the solver fails, or averaging does not hold.
  std::optional<Leg> follow(const Leg& last, double end, PassQueue& queue);

  // Since the last call.
  double take_evaluations() { return std::exchange(evaluations_, 0); }

 private:
  [[nodiscard]] double allowed_error(const MeanPoint& at) const;
  // The error over what is allowed, from one whole step against its parts.
  double try_step(const MeanPoint& from, double end);
  // Whether the step just tried, dither and all, may meet a switch or a narrow peak.
  bool may_meet_an_event(const MeanPoint& from);
  bool cross_jump(Leg& leg, double end) const;
  bool accept_step(Leg& leg, double leg_length);

  const Pass& pass_;
  const MeanModel& model_;
  Enclosure enclosure_;
  SignalFit signals_;  // only to bound the steps
  RadauStep whole_;
  std::vector<RadauStep> parts_;
  double window_;
  double step_ = kInfinity;
  double evaluations_ = 0;
};

}  // namespace seekbench
