#pragma once

#include <array>
#include <cstddef>

#include "framework/engines/averaged/mean_model.hpp"

namespace seekbench {

// Steps of the three-stage Radau IIA method (order 5; Hairer and Wanner, Solving Ordinary
// Differential Equations II, section IV.5). Unlike Odeint's Rosenbrock stepper it has stages that
// lie on the solution however stiff the system is, so integrals can be taken from them.
class RadauStep {
 public:
  static constexpr std::size_t kStages = 3;

  explicit RadauStep(const MeanPoint& like) : stages_{like, like, like} {}

  // False if Newton's method does not come within `accuracy`.
  bool take(const MeanPoint& from, double end, double accuracy);

  [[nodiscard]] const std::array<MeanPoint, kStages>& stages() const { return stages_; }
  [[nodiscard]] const MeanPoint& end() const { return stages_.back(); }
  [[nodiscard]] double integral(double (MeanPoint::*of)() const) const;

 private:
  [[nodiscard]] Point newton_update(const Point& start) const;

  std::array<MeanPoint, kStages> stages_;
  double h_ = 0;
};

}  // namespace seekbench
