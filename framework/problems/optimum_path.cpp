#include "framework/problems/optimum_path.hpp"
#include <fmt/format.h>
#include <algorithm>
#include "framework/support/input_error.hpp"

namespace seekbench {
namespace {

// The path at one time.
struct Station {
  Point inputs;
  Point values;       // of the curves: the plant's states, then a searched optimum
  bool sharp = true;  // found to rounding error, as at a curved minimum
};

class PathFollower {
 public:
  PathFollower(const PathTapes& tapes, const LandscapeTapes& landscape, const Scenario& scenario,
               double start_time, double horizon)
      : tapes_(tapes), landscape_(landscape, scenario), start_time_(start_time), horizon_(horizon) {
    const Evaluator guess(tapes.guess, scenario);
    for (std::size_t i = 0; i < landscape.inputs; ++i) last_.inputs.push_back(guess[i]);
    scale_ = length(last_.inputs) > 0 ? length(last_.inputs) : 1;
    const Point start = last_.inputs;
    last_ = locate(0, start, false);
    scale_ = std::max(distance(start, last_.inputs), 1e-3 * scale_);
    coefficients_.resize(last_.values.size());
    sizes_.resize(last_.values.size());
  }

  // Over a stretch in which the problem's signals are smooth.
  void follow_to(double end) {
    for (double span = end - breaks_.back(); breaks_.back() < end;) {
      const double to = end - breaks_.back() < 1.01 * span ? end : breaks_.back() + span;
      span *= try_piece(to) ? 1.5 : 0.4;
    }
    if (tapes_.searched && !landscape_.is_isolated(last_.inputs, 1e-2 * scale_)) {
      refuse(end, fmt::format(
                      "the cost is flat in some direction at {}, so no single point is the optimum",
                      point_text(last_.inputs)));
    }
  }

  // Across a jump of the problem's own signals.
  void jump_to(double end) {
    last_ = locate(end, last_.inputs, false);
    for (std::size_t i = 0; i < coefficients_.size(); ++i) {
      std::ranges::copy(FitRow{last_.values[i]}, std::back_inserter(coefficients_[i]));
    }
    breaks_.push_back(end);
  }

  [[nodiscard]] double time() const { return breaks_.back(); }

  [[nodiscard]] std::vector<Curve> curves() const {
    std::vector<Curve> all;
    all.reserve(coefficients_.size());
    for (const std::vector<double>& one : coefficients_) all.push_back(make_curve(breaks_, one));
    return all;
  }

 private:
  [[noreturn]] void refuse(double elapsed, const std::string& cause) const {
    throw InputError(fmt::format(
        "problem: the optimum cannot be followed: at t = {:.6g} {}{}", start_time_ + elapsed, cause,
        tapes_.searched ? ". State problem.optimum, or give another problem.optimum_guess" : ""));
  }

  Station locate(double elapsed, const Point& from, bool is_near) {
    landscape_.set_time(elapsed);
    Station found{tapes_.searched ? from : landscape_.optimum(), {}};
    if (tapes_.searched && !(is_near && landscape_.polish(found.inputs, scale_))) {
      found.inputs = landscape_.descend(from, scale_);
      found.sharp = landscape_.polish(found.inputs, scale_);
      if (distance(found.inputs, from) >= 1e6 * scale_) {
        refuse(elapsed, fmt::format("the cost {} without end, towards {}; is problem.goal right?",
                                    tapes_.maximize ? "rises" : "falls", point_text(found.inputs)));
      }
    }
    found.values = landscape_.states_at_rest(found.inputs);
    if (!std::isfinite(length(found.values))) {
      refuse(elapsed,
             "no steady state of the plant was found for the inputs " + point_text(found.inputs));
    }
    if (!std::isfinite(landscape_.objective(found.inputs))) {
      refuse(elapsed, "the cost is not finite at " + point_text(found.inputs));
    }
    if (tapes_.searched) std::ranges::copy(found.inputs, std::back_inserter(found.values));
    return found;
  }

  bool try_piece(double end) {
    const double half = (end - breaks_.back()) / 2;
    std::vector<FitRow> samples(coefficients_.size());
    Station station = last_;
    bool sharp = last_.sharp;
    for (std::size_t j = kFitTerms; j-- > 0;) {
      if (j + 1 < kFitTerms)
        station = locate(end + half * (chebyshev_points()[j] - 1), station.inputs, true);
      sharp = sharp && station.sharp;
      for (std::size_t i = 0; i < samples.size(); ++i) {
        samples[i][j] = station.values[i];
        sizes_[i] = std::max({sizes_[i], std::abs(station.values[i]), scale_});
      }
    }
    for (std::size_t i = 0; i < samples.size(); ++i) {
      samples[i] = chebyshev_series(samples[i]);
      const double tail = std::abs(samples[i][kFitTerms - 1]) + std::abs(samples[i][kFitTerms - 2]);
      if (tail <= (sharp ? 1e-12 : 1e-8) * sizes_[i]) continue;
      if (half > 1e-13 * horizon_ && ++misses_ < kMostMisses) return false;
      landscape_.set_time(end + 1e-6 * horizon_);
      refuse(end, tapes_.searched
                      ? fmt::format("the local optimum at {} vanishes or jumps; the next one is {}",
                                    point_text(last_.inputs),
                                    point_text(landscape_.descend(last_.inputs, scale_)))
                      : "the plant's steady state vanishes or jumps");
    }
    for (std::size_t i = 0; i < samples.size(); ++i) {
      std::ranges::copy(in_powers(samples[i], kEpsilon * sizes_[i]),
                        std::back_inserter(coefficients_[i]));
    }
    breaks_.push_back(end);
    last_ = station;
    return true;
  }

  static constexpr int kMostMisses = 20'000;

  const PathTapes& tapes_;
  Landscape landscape_;
  double start_time_;
  double horizon_;
  double scale_ = 1;
  int misses_ = 0;
  Station last_;
  std::vector<double> sizes_;
  std::vector<double> breaks_{0};
  std::vector<std::vector<double>> coefficients_;
};

}  // namespace

PathTapes::PathTapes(const Problem& problem)
    : searched(!problem.guess.empty()),
      maximize(problem.maximize),
      guess(searched ? problem.guess : problem.initial) {
  Exprs formulas = problem.plant.derivative;
  formulas.push_back(problem.cost);
  if (!searched) formulas.insert(formulas.end(), problem.optimum.begin(), problem.optimum.end());
  signals = SignalSet(time_signals_of(formulas));
}

void follow_optimum(const PathTapes& tapes, const LandscapeTapes& landscape, double start_time,
                    double horizon, Scenario& scenario) {
  // The landscape reads the curves that are being made, so it gets blank ones meanwhile.
  Scenario draft = scenario;
  append_curves(draft,
                std::vector(landscape.inputs + landscape.plant.states, make_curve({0, 1}, {0})));

  PathFollower follower(tapes, landscape, draft, start_time, horizon);
  const double shortest = 1e-13 * horizon;
  SignalFit segments(tapes.signals, draft, horizon / 4, shortest);
  for (double time = 0; time < horizon; time = segments.end()) {
    segments.renew(time, horizon);
    if (segments.smooth_end() - time > shortest) follower.follow_to(segments.smooth_end());
    if (follower.time() < segments.end()) follower.jump_to(segments.end());
  }
  append_curves(scenario, follower.curves());
}

}  // namespace seekbench
