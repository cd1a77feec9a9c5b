#include "framework/problems/optimum_path.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <string>
#include <utility>
#include <vector>

#include "framework/problems/bottom.hpp"
#include "framework/support/input_error.hpp"

namespace seekbench {
namespace {

// The path at one time.
struct Station {
  Point inputs;
  Point values;         // of the curves: the plant's states, a searched optimum, any found cost
  double rounding = 0;  // of that cost
  Bottom bottom = Bottom::kCurved;
};

[[noreturn]] void refuse_at(double time, const PathTapes& tapes, const std::string& cause) {
  throw InputError(fmt::format(
      "problem: the optimum cannot be followed: at t = {:.6g} {}{}. If no input is best, as for a "
      "plant that integrates, score the runs by problem.error",
      time, cause,
      tapes.searched ? ". State problem.optimum, or give another problem.optimum_guess" : ""));
}

class PathFollower {
 public:
  PathFollower(const PathTapes& tapes, const LandscapeTapes& landscape, const Scenario& scenario,
               double start_time, double horizon)
      : tapes_(tapes), landscape_(landscape, scenario), start_time_(start_time), horizon_(horizon) {
    const Evaluator guess(tapes.guess, scenario);
    for (std::size_t i = 0; i < landscape.inputs; ++i) last_.inputs.push_back(guess[i]);
    landscape_.keep_within_bounds(tapes.within_bounds);
    scale_ = length(last_.inputs) > 0 ? length(last_.inputs) : 1;
    const Point start = last_.inputs;
    last_ = locate(0, start, false);
    scale_ = std::max(distance(start, last_.inputs), 1e-3 * scale_);
    coefficients_.resize(last_.values.size());
    sizes_.assign(last_.values.size(), scale_);
    if (!tapes.with_cost) return;
    const Point aside = moved(last_.inputs, Point(start.size(), 1), 1e-2 * scale_);
    const double rise = 100 * std::abs(landscape_.level(aside) - landscape_.level(last_.inputs));
    std::fill(sizes_.end() - 2, sizes_.end(), rise > 0 && std::isfinite(rise) ? rise : scale_);
  }

  // Over a stretch in which the problem's signals are smooth.
  void follow_to(double end) {
    for (double span = end - breaks_.back(); breaks_.back() < end;) {
      const double to = end - breaks_.back() < 1.01 * span ? end : breaks_.back() + span;
      span *= try_piece(to) ? 1.5 : 0.4;
    }
    if (tapes_.searched && !is_only_bottom(landscape_, last_.inputs, scale_, last_.bottom)) {
      refuse(end, fmt::format(
                      "the cost is flat in some direction at {}, so no single point is the optimum",
                      landscape_.text_of(last_.inputs)));
    }
  }

  // A recorded signal brings its own allowance, row by row.
  void allow(double work) { landscape_.budget().refill(work); }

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
    refuse_at(start_time_ + elapsed, tapes_, cause);
  }

  Station locate(double elapsed, const Point& from, bool is_near) {
    landscape_.set_time(elapsed);
    Station found{tapes_.searched ? from : landscape_.optimum(), {}};
    if (tapes_.searched) {
      found.bottom = is_near ? find_bottom_again(landscape_, found.inputs, scale_, last_.bottom)
                             : find_bottom(landscape_, found.inputs, scale_);
      if (found.bottom == Bottom::kNone) {
        refuse(elapsed,
               fmt::format("the cost {} without end, towards {}; is problem.goal right?",
                           tapes_.maximize ? "rises" : "falls", landscape_.text_of(found.inputs)));
      }
    }
    found.values = landscape_.states_at_rest(found.inputs);
    if (!std::isfinite(length(found.values))) {
      refuse(elapsed, "no steady state of the plant was found for the inputs " +
                          landscape_.text_of(found.inputs));
    }
    if (!std::isfinite(landscape_.objective(found.inputs))) {
      refuse(elapsed, "the cost is not finite at " + landscape_.text_of(found.inputs));
    }
    if (tapes_.searched) std::ranges::copy(found.inputs, std::back_inserter(found.values));
    if (tapes_.with_cost) {
      const double sign = tapes_.maximize ? -1 : 1;
      const Landscape::Height height = landscape_.height(found.inputs);
      found.values.insert(found.values.end(),
                          {sign * landscape_.objective(found.inputs), sign * height.value});
      found.rounding = height.rounding;
    }
    return found;
  }

  bool try_piece(double end) {
    const double half = (end - breaks_.back()) / 2;
    std::vector<FitRow> samples(coefficients_.size());
    Station station = last_;
    double cost_rounding = 0;
    bool rough = last_.bottom == Bottom::kRough;
    for (std::size_t j = kFitTerms; j-- > 0;) {
      if (j + 1 < kFitTerms)
        station = locate(end + half * (chebyshev_points()[j] - 1), station.inputs, true);
      cost_rounding = std::max(cost_rounding, station.rounding);
      rough = rough || station.bottom == Bottom::kRough;
      for (std::size_t i = 0; i < samples.size(); ++i) {
        samples[i][j] = station.values[i];
        sizes_[i] = std::max(sizes_[i], std::abs(station.values[i]));
      }
    }
    const auto rounding = [&](std::size_t i) {
      return tapes_.with_cost && i + 2 >= samples.size() ? 4 * cost_rounding : 0;
    };
    double tail = 0;
    for (std::size_t i = 0; i < samples.size(); ++i) {
      samples[i] = chebyshev_series(samples[i]);
      const double last = std::abs(samples[i][kFitTerms - 1]) + std::abs(samples[i][kFitTerms - 2]);
      tail = std::max(tail, (last - 4 * rounding(i)) / sizes_[i]);
    }
    if (!accepts(tail, rough)) {
      if (half > 1e-13 * horizon_) return false;
      if (end == horizon_) {  // a signal that jumps just there ends no segment
        jump_to(end);
        return true;
      }
      landscape_.set_time(end + 1e-6 * horizon_);
      refuse(end, tapes_.searched
                      ? fmt::format("the local optimum at {} vanishes or jumps; the next one is {}",
                                    landscape_.text_of(last_.inputs),
                                    landscape_.text_of(landscape_.descend(last_.inputs, scale_)))
                      : "the plant's steady state vanishes or jumps");
    }
    // Terms that are only noise are dropped, or the engines would try to resolve them.
    const bool curved = station.bottom == Bottom::kCurved && !tapes_.with_cost;
    const double negligible = std::max(curved ? kEpsilon : 1e-13, tail > 1e-12 ? 2 * tail : 0);
    for (std::size_t i = 0; i < samples.size(); ++i) {
      std::ranges::copy(in_powers(samples[i], negligible * sizes_[i] + rounding(i)),
                        std::back_inserter(coefficients_[i]));
    }
    breaks_.push_back(end);
    last_ = station;
    return true;
  }

  // Whether a piece is good enough, whose last coefficients are this share of the values. On a
  // shorter piece they fall steeply, unless they are the cost's own rounding.
  bool accepts(double tail, bool rough) {
    constexpr double kLoosest = 1e-7;
    const bool is_noise = tail > last_miss_ / 16 && tail <= kLoosest;
    if (is_noise) noise_ = std::min(32 * tail, kLoosest);
    const bool good = tail <= std::max(rough ? 1e-8 : 1e-12, noise_);
    last_miss_ = good ? kInfinity : tail;
    if (good) noise_ *= 0.8;
    return good;
  }

  const PathTapes& tapes_;
  Landscape landscape_;
  double start_time_;
  double horizon_;
  double scale_ = 1;
  double last_miss_ = kInfinity;
  double noise_ = 0;
  Station last_;
  std::vector<double> sizes_;
  std::vector<double> breaks_{0};
  std::vector<std::vector<double>> coefficients_;
};

}  // namespace

PathTapes::PathTapes(const Problem& problem)
    : searched(!problem.guess.empty()),
      within_bounds(problem.searches_within_bounds),
      maximize(problem.maximize),
      with_cost(!problem.found_cost.empty()),
      guess(searched ? problem.guess : problem.initial) {
  Exprs formulas = problem.plant.derivative;
  formulas.push_back(problem.cost);
  if (!searched) formulas.insert(formulas.end(), problem.optimum.begin(), problem.optimum.end());
  signals = SignalSet(time_signals_of(formulas));
  for (const Expr f : reachable(formulas)) {
    if (f.node().op == Op::kCurve)
      recorded_rows +=
          static_cast<std::size_t>(f.graph->curve(CurveQuery::from(f.b().node().value).curve)[0]);
  }
}

void follow_optimum(const PathTapes& tapes, const LandscapeTapes& landscape, double start_time,
                    double horizon, Scenario& scenario) {
  // The landscape reads the curves that are being made, so it gets blank ones meanwhile.
  Scenario draft = scenario;
  append_curves(
      draft, std::vector(landscape.inputs + landscape.plant.states + 2, make_curve({0, 1}, {0})));

  double time = 0;
  try {
    PathFollower follower(tapes, landscape, draft, start_time, horizon);
    const double shortest = 1e-13 * horizon;
    SignalFit segments(tapes.signals, draft, horizon / 4, shortest);
    for (std::size_t rows = tapes.recorded_rows; time < horizon; time = segments.end()) {
      segments.renew(time, horizon);
      if (segments.smooth_end() - time > shortest) follower.follow_to(segments.smooth_end());
      if (follower.time() == segments.end()) continue;
      follower.jump_to(segments.end());
      if (rows == 0) continue;
      --rows;
      follower.allow(3000 * landscape.shape_work());
    }
    append_curves(scenario, follower.curves());
  } catch (const WorkBudget::Spent&) {
    refuse_at(start_time + time, tapes,
              tapes.searched ? "the search has used up its work budget: the optimum moves too "
                               "fast, or the cost is too rough"
                             : "the search for the plant's steady state has used up its work "
                               "budget. Shorten the horizon, or smooth what drives the plant");
  }
}

}  // namespace seekbench
