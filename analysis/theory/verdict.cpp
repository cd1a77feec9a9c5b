#include "analysis/theory/verdict.hpp"

#include <algorithm>

#include "framework/support/input_error.hpp"
#include "framework/support/line_fit.hpp"

namespace seekbench {
namespace {

constexpr std::size_t kBlocks = 8;
constexpr double kNearlyFlat = 0.35;   // the widest interval that still says "no decay"
constexpr double kShortestSpan = 0.5;  // of log g

// The decay over a stretch of windows. Neighbouring windows share the envelope's swings, so the
// line goes through the means of a few long blocks, and the interval comes from their scatter.
struct Stretch {
  Estimate power;
  double drift = 0;  // the power's change over the stretch, as far as scatter cannot explain it
};

Stretch fit_stretch(std::span<const double> clock, std::span<const double> rms, std::size_t first) {
  std::vector<double> x(kBlocks);
  std::vector<double> y(kBlocks);
  const std::size_t count = rms.size() - first;
  for (std::size_t block = 0; block < kBlocks; ++block) {
    const std::size_t begin = first + block * count / kBlocks;
    const std::size_t end = first + (block + 1) * count / kBlocks;
    for (std::size_t w = begin; w < end; ++w) {
      x[block] += clock[w] / static_cast<double>(end - begin);
      y[block] -= std::log(rms[w]) / static_cast<double>(end - begin);
    }
  }
  const LineFit line = fit_line(x, y);
  std::vector<double> bow(kBlocks);  // x^2 less its own straight line
  for (std::size_t i = 0; i < kBlocks; ++i) bow[i] = x[i] * x[i];
  const LineFit chord = fit_line(x, bow);
  for (std::size_t i = 0; i < kBlocks; ++i) {
    y[i] -= line.intercept + line.slope * x[i];
    bow[i] -= chord.intercept + chord.slope * x[i];
  }
  const LineFit bend = fit_line(bow, y);
  const double bend_error = bend.slope_error * std::sqrt((kBlocks - 2.0) / (kBlocks - 3.0));
  const double sure_bend = std::max(0.0, std::abs(bend.slope) - 2 * bend_error);
  static const double kStudent = student_quantile(0.975, kBlocks - 2);
  const double half_width = kStudent * line.slope_error;
  return {{line.slope, line.slope - half_width, line.slope + half_width},
          std::copysign(2 * sure_bend * (clock.back() - clock[first]), bend.slope)};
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

}  // namespace

Judgement judge_decay(std::span<const double> log_growth, std::span<const double> rms) {
  const auto first_past = [&](double share) {
    const auto place =
        std::ranges::lower_bound(log_growth, share * log_growth.back()) - log_growth.begin();
    return std::max(static_cast<std::size_t>(place), rms.size() / 8);
  };
  const std::size_t half = first_past(0.5);
  if (rms.size() < half + kBlocks) return {};
  Judgement judgement{Verdict::kInconclusive, with_drift(fit_stretch(log_growth, rms, half))};
  if (log_growth.back() - log_growth[half] < kShortestSpan) return judgement;
  judgement.verdict = verdict_for(judgement.power);

  // A transient may have ended within the last half. Only a clean power law after it counts, since
  // a short stretch of a slow swing has any slope.
  const std::size_t late = first_past(0.75);
  if (judgement.verdict != Verdict::kInconclusive || rms.size() < late + kBlocks) return judgement;
  const Estimate power = with_drift(fit_stretch(log_growth, rms, late));
  if (power.high - power.low > kPowerMargin / 2) return judgement;
  return {verdict_for(power), power};
}

Judgement judge_run(const Controller& controller, std::span<const double> scenario,
                    const Timeline& timeline, Outcome outcome, std::span<const double> rms) {
  if (outcome == Outcome::kDiverged) return {Verdict::kDiverges, {}};
  if (outcome != Outcome::kFinished) return {};
  const auto setting = [&](const char* key) {
    return scenario[slot_of(controller.settings.at(key))];
  };
  const bool exponential = controller.type == "exponential";
  const bool asymptotic = controller.type == "asymptotic";
  std::vector<double> clock;
  for (std::size_t w = 0; w < rms.size(); ++w) {
    const double s = timeline.window_center(w);
    clock.push_back(exponential  ? setting("lambda") * s
                    : asymptotic ? std::log1p(setting("beta") * s) / setting("r")
                                 : 3 * s / timeline.horizon());
  }
  Judgement judgement = judge_decay(clock, rms);
  if (exponential || asymptotic) return judgement;
  // With no guaranteed rate there is none to meet or miss: the error is still falling at the end.
  const bool falling =
      judgement.verdict == Verdict::kMeetsRate || judgement.verdict == Verdict::kSlower;
  return {falling ? Verdict::kInconclusive : judgement.verdict, {}};
}

void refuse_averaged(const Experiment& experiment) {
  if (experiment.engine->full_dynamics) return;
  throw InputError(
      "the " + experiment.engine->name +
      " engine assumes what the theorems claim, so it cannot verify them; pass --engine simd");
}

}  // namespace seekbench
