#include "analysis/theory/verdict.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

#include "framework/forecast/assessment.hpp"
#include "framework/forecast/forecast.hpp"
#include "framework/support/input_error.hpp"

namespace seekbench {
namespace {

constexpr std::size_t kCosines = 7;
constexpr double kNearlyFlat = 0.35;   // the widest interval that still says "no decay"
constexpr double kShortestSpan = 0.5;  // of log g

// The slowest cosines' shares in the values. Neighbouring windows are correlated, but these shares
// are nearly independent, and blind to fast swings (Mueller and Watson's low-frequency regression).
std::vector<double> slow_part(const std::vector<double>& values) {
  std::vector<double> shares(kCosines);
  for (std::size_t w = 0; w < values.size(); ++w) {
    const double first = std::cos(std::numbers::pi * (static_cast<double>(w) + 0.5) /
                                  static_cast<double>(values.size()));
    double before = 1;
    double cosine = first;
    for (double& share : shares) {
      share += cosine * values[w];
      before = std::exchange(cosine, 2 * first * cosine - before);
    }
  }
  return shares;
}

double dot(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

// Takes the best multiple of x out of y, and returns the factor.
double take_out(const std::vector<double>& x, std::vector<double>& y) {
  const double factor = dot(x, y) / dot(x, x);
  y = moved(y, x, -factor);
  return factor;
}

struct Stretch {
  Estimate power;
  double drift = 0;  // the power's change over the stretch, as far as scatter cannot explain it
};

Stretch fit_stretch(std::span<const double> clock, std::span<const double> rms, std::size_t first) {
  std::vector<double> x;
  std::vector<double> bow;
  std::vector<double> y;
  for (std::size_t w = first; w < rms.size(); ++w) {
    x.push_back(clock[w]);
    bow.push_back(clock[w] * clock[w]);
    y.push_back(-std::log(rms[w] / rms.back()));
  }
  for (auto* series : {&x, &bow, &y}) *series = slow_part(*series);
  const double power = take_out(x, y);
  static const double kStudent = student_quantile(0.975, kCosines - 1);
  const double half_width = kStudent * std::sqrt(dot(y, y) / (kCosines - 1) / dot(x, x));
  take_out(x, bow);
  const double bend = take_out(bow, y);
  const double bend_error = std::sqrt(dot(y, y) / (kCosines - 2) / dot(bow, bow));
  const double sure_bend = std::max(0.0, std::abs(bend) - 2 * bend_error);
  return {{power, power - half_width, power + half_width},
          std::copysign(2 * sure_bend * (clock.back() - clock[first]), bend)};
}

// Whether the error ends below where it was in every eighth of the first half.
bool makes_progress(std::span<const double> rms) {
  const std::size_t length = rms.size() / 8;
  for (std::size_t k = 0; k < 4; ++k) {
    if (mean(rms.subspan(k * length, length)) < mean(rms.last(length))) return false;
  }
  return true;
}

// A power that is still changing may go on changing as much again.
Estimate with_drift(const Stretch& stretch) {
  return {stretch.power.value, stretch.power.low + std::min(stretch.drift, 0.0),
          stretch.power.high + 2 * std::max(stretch.drift, 0.0)};
}

Verdict verdict_for(const Estimate& power) {
  if (power.low >= 1 - kPowerMargin) return Verdict::kMeetsRate;
  if (power.high < -kPowerMargin) return Verdict::kDiverges;
  if (power.low > kPowerMargin && power.high < 1 - kPowerMargin) return Verdict::kSlower;
  if (power.low > -kNearlyFlat && power.high < kNearlyFlat) return Verdict::kNeighbourhood;
  return Verdict::kInconclusive;
}

// The inverse of log_growth.
double time_of_growth(const Controller& controller, std::span<const double> scenario,
                      double log_g) {
  const auto setting = [&](const char* key) {
    return scenario[slot_of(controller.settings.at(key))];
  };
  return controller.type == "exponential" ? log_g / setting("lambda")
                                          : std::expm1(setting("r") * log_g) / setting("beta");
}

}  // namespace

Judgement judge_decay(std::span<const double> log_growth, std::span<const double> rms) {
  if (rms.size() <= kCosines) return {};
  const auto first_past = [&](double share) {
    const auto place =
        std::ranges::lower_bound(log_growth, share * log_growth.back()) - log_growth.begin();
    return std::max(static_cast<std::size_t>(place), rms.size() / 8);
  };
  const std::size_t half = first_past(0.5);
  if (rms.size() < half + kCosines + 1) return {};
  Stretch stretch = fit_stretch(log_growth, rms, half);
  // Where the error has never fallen, a bend towards decay is one more swing.
  if (!makes_progress(rms)) stretch.drift = std::min(stretch.drift, 0.0);
  Judgement judgement{Verdict::kInconclusive, with_drift(stretch), mean(rms.last(rms.size() / 8))};
  if (log_growth.back() - log_growth[half] < kShortestSpan) return judgement;
  judgement.verdict = verdict_for(judgement.power);

  // Slow swings even out over a longer stretch. It may confirm an estimate, but not lift one.
  if (judgement.verdict == Verdict::kInconclusive && stretch.power.value >= 1 &&
      stretch.drift >= 0) {
    const Estimate longer = with_drift(fit_stretch(log_growth, rms, first_past(0)));
    if (verdict_for(longer) == Verdict::kMeetsRate)
      return {Verdict::kMeetsRate, longer, judgement.late_error};
  }

  // A transient may have ended within the last half. Only a clean power law after it counts, since
  // a short stretch of a slow swing has any slope.
  const std::size_t late = first_past(0.75);
  if (judgement.verdict != Verdict::kInconclusive || rms.size() < late + kCosines + 1)
    return judgement;
  const Estimate power = with_drift(fit_stretch(log_growth, rms, late));
  if (power.high - power.low > kPowerMargin / 2) return judgement;
  return {verdict_for(power), power, judgement.late_error};
}

double log_growth(const Controller& controller, std::span<const double> scenario, double elapsed) {
  const auto setting = [&](const char* key) {
    return scenario[slot_of(controller.settings.at(key))];
  };
  return controller.type == "exponential" ? setting("lambda") * elapsed
                                          : std::log1p(setting("beta") * elapsed) / setting("r");
}

Judgement judge_run(const Controller& controller, std::span<const double> scenario,
                    const Timeline& timeline, const RunRecord& record) {
  if (record.outcome == Outcome::kDiverged) return {Verdict::kDiverges, {}};
  if (record.outcome != Outcome::kFinished && !record.below_precision) return {};
  const bool has_rate = controller.has_theorem();
  std::vector<double> clock;
  for (std::size_t w = 0; w < record.rms.size(); ++w) {
    const double s = timeline.window_center(w);
    clock.push_back(has_rate ? log_growth(controller, scenario, s) : 3 * s / timeline.horizon());
  }
  Judgement judgement = judge_decay(clock, record.rms);
  const bool falling =
      judgement.verdict == Verdict::kMeetsRate || judgement.verdict == Verdict::kSlower;
  if (!has_rate) judgement.power = {};
  if (falling && has_rate) return judgement;
  if (record.below_precision) {
    judgement.verdict = Verdict::kConverges;
  } else if (falling || (judgement.verdict == Verdict::kDiverges &&
                         !(judgement.late_error > record.stable_error()))) {
    // Falling with no rate to meet, or rising as any lag does while the optimum gathers speed.
    judgement.verdict = Verdict::kInconclusive;
  }
  return judgement;
}

double stable_error(const Experiment& experiment, std::size_t controller, const Scenario& scenario,
                    double horizon) {
  return 2 * (travel(experiment, scenario, horizon) +
              forecast(experiment.systems[controller], scenario, horizon).dither_radius);
}

double deciding_horizon(const Controller& controller, std::span<const double> scenario,
                        double horizon, const Judgement& judgement) {
  if (judgement.verdict != Verdict::kInconclusive || std::isnan(judgement.late_error)) return kNaN;
  // With no rate, the fit's clock is scaled to the horizon, and only the swings even out.
  if (!controller.has_theorem()) return rounded_up(16 * horizon, 2);
  const double span = log_growth(controller, scenario, horizon);
  return rounded_up(time_of_growth(controller, scenario, std::max(span + 1.25, 2.5)), 2);
}

double rounded_up(double value, int digits) {
  const double exponent = digits - 1 - std::floor(std::log10(value));
  // Whole powers of ten are exact, and their inverses are not.
  const double unit = std::pow(10, std::abs(exponent));
  return exponent >= 0 ? std::ceil(value * unit) / unit : std::ceil(value / unit) * unit;
}

void refuse_averaged(const Experiment& experiment) {
  if (experiment.engine->model == Model::kFull) return;
  throw InputError(
      "the " + experiment.engine->name +
      " engine assumes what the theorems claim, so it cannot verify them; pass --engine simd");
}

}  // namespace seekbench
