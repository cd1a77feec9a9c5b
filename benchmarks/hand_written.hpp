#pragma once

// The workloads' laws as a careful user would write them in plain C++, for Odeint.

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>
#include "framework/experiment/experiment.hpp"

namespace seekbench::benchmarks {

// A scenario's values by name.
class NamedValues {
 public:
  NamedValues(const Experiment& experiment, const Scenario& scenario)
      : space_(*experiment.space), scenario_(scenario) {}

  [[nodiscard]] bool has(const std::string& name) const {
    return std::ranges::count(space_.slots(), name, &Slot::name) > 0;
  }
  template <typename... Parts>
  double operator()(const Parts&... parts) const {
    return scenario_[space_.slot_named(join({fmt::format("{}", parts)...}, "_"))];
  }

 private:
  const ScenarioSpace& space_;
  const Scenario& scenario_;
};

struct PaperLaw {
  using State = std::array<double, 2>;

  PaperLaw() = default;
  PaperLaw(const NamedValues& v, const std::string& /*controller*/)
      : lambda(v("lambda")), a1(v("a1")), w1(v("w1")), a2(v("a2")), w2(v("w2")) {}

  void operator()(const State& x, State& slope, double t) const {
    const double phi = std::exp(2 * lambda * t);
    const double nu = std::exp(0.51 * lambda * t);
    const double e1 = x[0] + 1 - a1 * std::sin(w1 * t);
    const double e2 = x[1] - 1 - a2 * std::cos(w2 * t);
    const double y = 0.2 * std::sin(0.5 * t) + e1 * e1 + e2 * e2;
    slope[0] = nu * std::sqrt(0.015 * 10) * std::cos(10 * (phi - 1) + 10 * phi * y);
    slope[1] = nu * std::sqrt(0.02 * 12) * std::cos(12 * (phi - 1) + 11 * phi * y);
  }

  double lambda = 0.1, a1 = 0.2, w1 = 0.7, a2 = 0.3, w2 = 0.8;
};

struct FunctionsLaw {
  using State = std::array<double, 3>;

  FunctionsLaw(const NamedValues& v, const std::string& /*controller*/)
      : lambda(v("lambda")), a(v("a")), w(v("w")), c(v("c")) {}

  void operator()(const State& x, State& slope, double t) const {
    constexpr State kOmega{40, 47, 58};
    const double phi = std::exp(2 * lambda * t);
    const double nu = std::exp(0.6 * lambda * t);
    const double e1 = x[0] - a * std::sin(w * t);
    const double e2 = x[1] - 1 - a * std::cos(w * t);
    const double e3 = x[2] + 0.5;
    const double bend = std::tanh(e2 - e3);
    const double y =
        c * std::log1p(e1 * e1 + e2 * e2) + bend * bend + std::pow(1 + e1 * e1 + e3 * e3, 1.3) - 1;
    for (std::size_t i = 0; i < x.size(); ++i)
      slope[i] = nu * std::sqrt(0.01 * kOmega[i]) * std::cos(kOmega[i] * (phi - 1) + 20 * phi * y);
  }

  double lambda, a, w, c;
};

struct PlantLaw {
  using State = std::array<double, 9>;

  PlantLaw(const NamedValues& v, const std::string& /*controller*/)
      : wn(v("wn")), k(v("k")), a(v("a")), w(v("w")) {}

  void operator()(const State& x, State& slope, double t) const {
    const auto [u1, u2, mean, g1, g2, z1, v1, z2, v2] = x;
    const double s1 = std::sin(20 * t);
    const double s2 = std::sin(27 * t);
    const double e1 = z1 - a * std::sin(w * t);
    const double ripple = 1 + e1 * e1 + 2 * (z2 - 1) * (z2 - 1) - mean;
    slope = {-k * g1,
             -k * g2,
             2 * ripple,
             4 * (ripple * 40 * s1 - g1),
             4 * (ripple * 40 * s2 - g2),
             v1,
             wn * wn * (u1 + 0.05 * s1 - z1) - 1.4 * wn * v1,
             v2,
             wn * wn * (u2 + 0.05 * s2 - z2) - 1.4 * wn * v2};
  }

  double wn, k, a, w;
};

// One coordinate of a family's trajectory. Only the kind that the scenario drew is computed.
class Coordinate {
 public:
  Coordinate() = default;
  Coordinate(const NamedValues& v, const std::string& name, int kind, std::size_t i)
      : kind_(kind), size_(v(name, "amplitude")) {
    for (std::size_t j = 1; kind == 1 && v.has(fmt::format("{}_phase_{}_{}", name, i, j)); ++j) {
      numbers_.insert(numbers_.end(), {v(name, "frequency", i, j), v(name, "phase", i, j)});
    }
    for (std::size_t k = 1; v.has(fmt::format("{}_level_{}_{}", name, i, k)); ++k)
      numbers_.push_back(v(name, "level", i, k));
    if (kind == 2 || kind == 3) spacing_ = v(name, "spacing");
    if (kind == 4) numbers_ = {v(name, "direction", i), v(name, "speed")};
  }

  double operator()(double t) const {
    double sum = 0;
    if (kind_ == 1) {
      for (std::size_t j = 0; j < numbers_.size(); j += 2)
        sum += std::sin(numbers_[j] * t + numbers_[j + 1]);
      return 2 * size_ / static_cast<double>(numbers_.size()) * sum;
    }
    if (kind_ == 2) {
      const auto knot = static_cast<std::size_t>(t / spacing_);
      const double u = t / spacing_ - static_cast<double>(knot);
      const double w = 1 - u;
      const auto level = [&](std::size_t k) { return numbers_[(knot + 7 + k) % 8]; };
      return (w * w * w * level(0) + (4 + u * u * (3 * u - 6)) * level(1) +
              (4 + w * w * (3 * w - 6)) * level(2) + u * u * u * level(3)) /
             6;
    }
    if (kind_ == 4) return numbers_[0] * size_ * std::tanh(numbers_[1] / size_ * t);
    for (std::size_t k = 1; k < numbers_.size(); ++k) {
      sum += (numbers_[k] - numbers_[k - 1]) /
             (1 + std::exp(2 * (static_cast<double>(k) * spacing_ - t)));
    }
    return numbers_[0] + sum;
  }

 private:
  int kind_ = 1;  // sinusoids, spline, steps, drift
  double size_ = 0;
  double spacing_ = 0;
  std::vector<double> numbers_;
};

template <std::size_t kInputs>
class QuadraticLaw {
 public:
  using State = std::array<double, kInputs>;

  QuadraticLaw(const NamedValues& v, const std::string& controller)
      : level_(v, "optimal_cost", 1, 1), k_(v(controller + ".k")) {
    if (controller == "exponential")
      std::tie(lambda_, q_) = std::pair(v("exponential.lambda"), v("exponential.p"));
    if (controller == "asymptotic")
      std::tie(beta_, q_) = std::pair(v("asymptotic.beta"), v("asymptotic.m"));
    const int kind = v.has("optimum_type") ? static_cast<int>(v("optimum_type")) : 1;
    for (std::size_t i = 0; i < kInputs; ++i) {
      optimum_[i] = Coordinate(
          v, v.has("optimum_type") ? fmt::format("optimum_{}", kind) : "optimum", kind, i + 1);
      omega_[i] = v(controller + ".omega", i + 1);
      size_[i] = std::sqrt(v(controller + ".alpha") * omega_[i]);
      for (std::size_t j = i; j < kInputs; ++j)
        weights_[i][j] = v("hessian", i + 1, j + 1) / (i == j ? 2 : 1);
    }
  }

  void operator()(const State& x, State& slope, double t) const {
    double nu = 1;
    double phi = 1;
    double eta = t;
    if (lambda_ > 0) {
      nu = std::exp(q_ * lambda_ * t);
      phi = std::exp(2 * lambda_ * t);
      eta = phi - 1;
    } else if (beta_ > 0) {
      const double g = 1 + beta_ * t;
      nu = std::pow(g, q_);
      phi = g * g;
      eta = phi * g - 1;
    }
    State e;
    for (std::size_t i = 0; i < kInputs; ++i) e[i] = x[i] - optimum_[i](t);
    double y = level_(t);
    for (std::size_t i = 0; i < kInputs; ++i) {
      for (std::size_t j = i; j < kInputs; ++j) y += weights_[i][j] * e[i] * e[j];
    }
    for (std::size_t i = 0; i < kInputs; ++i)
      slope[i] = nu * size_[i] * std::cos(omega_[i] * eta + k_ * phi * y);
  }

 private:
  std::array<Coordinate, kInputs> optimum_;
  Coordinate level_;
  std::array<State, kInputs> weights_{};
  State omega_{};
  State size_{};
  double k_;
  double lambda_ = 0;
  double beta_ = 0;
  double q_ = 0;
};

}  // namespace seekbench::benchmarks
