#include "framework/engines/averaged/mean_flow.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "framework/engines/averaged/neglect.hpp"

namespace seekbench {

MeanFlow::MeanFlow(const Pass& pass)
    : pass_(pass),
      model_(*pass.run().system->mean),
      enclosure_(pass.run().system->watched, pass.run().scenario),
      signals_(model_.signals, pass.run().scenario, pass.run().timeline->horizon() / 8,
               8 * pass.shortest_stride()),
      whole_(MeanPoint(model_, pass.run().scenario)),
      parts_(2 + pass.level(), whole_),
      window_(pass.run().timeline->horizon() /
              static_cast<double>(pass.run().timeline->intervals())) {}

double MeanFlow::allowed_error(const MeanPoint& at) const {
  return 0.1 * pass_.run().tolerance * std::sqrt(at.squared_error()) +
         64 * kEpsilon * length(at.mean()) + kSmallestDistance;
}

double MeanFlow::try_step(const MeanPoint& from, double end) {
  constexpr double kEvaluationsPerStep = 9;
  evaluations_ += kEvaluationsPerStep * static_cast<double>(1 + parts_.size());
  const double h = end - from.time();
  const double at_start = allowed_error(from);
  if (!whole_.take(from, end, at_start / 4)) return kInfinity;
  const double allowed = std::max(at_start, allowed_error(whole_.end()));
  double squared_error = 0;
  for (std::size_t k = 0; k < parts_.size(); ++k) {
    const double left =
        h * static_cast<double>(parts_.size() - 1 - k) / static_cast<double>(parts_.size());
    if (!parts_[k].take(k == 0 ? from : parts_[k - 1].end(), end - left, allowed / 4))
      return kInfinity;
    squared_error += parts_[k].integral(&MeanPoint::squared_error);
  }
  const double rms_gap =
      std::sqrt(whole_.integral(&MeanPoint::squared_error) / h) - std::sqrt(squared_error / h);
  const double excess =
      (std::abs(rms_gap) + distance(whole_.end().lag(), parts_.back().end().lag())) / allowed;
  return std::isnan(excess) ? kInfinity : excess;
}

bool MeanFlow::may_meet_an_event(const MeanPoint& from) {
  std::vector<Bound> box;
  for (std::size_t i = 0; i < from.inputs(); ++i) {
    Interval range = Interval::point(from.mean()[i]);
    for (const MeanPoint& stage : whole_.stages())
      range = hull(range, Interval::point(stage.mean()[i]));
    range = range.widened(range.width() / 8 + 1.2 * std::abs(from.amplitude(i)));
    box.push_back({from.mean()[i], range, Interval::whole()});
  }
  enclosure_.read_branches(from.time(), from.mean());
  enclosure_.enclose({from.time(), whole_.end().time()}, box);
  return !enclosure_.all_stay() || enclosure_.sharpness() > kSharpestStep;
}

// Over an instant the mean stays put, though the optimum may jump. A jump would also throw the
// dither's phase, so averaging holds only if this was a mere corner.
bool MeanFlow::cross_jump(Leg& leg, double end) const {
  const MeanPoint before = leg.end;
  const auto jumps = [&](double from, double to, double rate) {
    return std::abs(to - from) >
           1e3 * (end - before.time()) * (1 / window_ + std::abs(rate)) + 1e-9 * std::abs(from);
  };
  leg.end.set_time(end);
  Point lag = before.lag();
  bool jumped = jumps(before.optimal_cost(), leg.end.optimal_cost(), before.optimal_cost_rate());
  for (std::size_t i = 0; i < lag.size(); ++i) {
    if (!jumps(before.optimum(i), leg.end.optimum(i), before.optimum_rate(i))) continue;
    lag[i] -= leg.end.optimum(i) - before.optimum(i);
    jumped = true;
  }
  leg.end.set_lag(lag);
  return !(jumped && model_.dithers);
}

bool MeanFlow::accept_step(Leg& leg, double leg_length) {
  const MeanPoint& to = parts_.back().end();
  const double h = to.time() - leg.end.time();
  if (model_.dithers) {
    const Neglect neglect = neglect_between(leg.end, to, window_, 2 * signals_.half_span());
    leg.neglect += neglect.in_error * h / leg_length;
    // While a transient lasts, a wrong gain adds up.
    const double error = std::sqrt(to.squared_error());
    const double shrunk = std::sqrt(leg.end.squared_error()) / error;
    for (std::size_t i = 0; i < to.inputs(); ++i)
      leg.drift[i] = leg.drift[i] * shrunk + h * neglect.in_velocity * to.velocity(i) / error;
    leg.drift = to.faded(leg.drift, h);
    if (!(leg.neglect <= kMostNeglect &&
          length(leg.drift) * length(to.lag()) <= 1.5 * kMostNeglect * error))
      return false;
  }
  for (const RadauStep& part : parts_) {
    leg.integrals[kSquaredError] += part.integral(&MeanPoint::squared_error);
    leg.integrals[kSquaredCostGap] += part.integral(&MeanPoint::squared_cost_gap);
    leg.integrals[kEffort] += part.integral(&MeanPoint::effort);
    for (const MeanPoint& stage : part.stages())
      leg.crests.emplace_back(stage.time(), stage.largest_squared_error());
  }
  for (const double time :
       pass_.run().sample_times.subspan(pass_.trace().samples.size() + leg.samples.size())) {
    if (time >= to.time()) break;
    const auto part =
        std::ranges::find_if(parts_, [&](const RadauStep& p) { return time < p.end().time(); });
    const MeanPoint& from = part == parts_.begin() ? leg.end : std::prev(part)->end();
    whole_.take(from, time, allowed_error(from) / 4);
    leg.samples.push_back(whole_.end().dithered());
  }
  leg.end = to;
  return true;
}

std::optional<Leg> MeanFlow::follow(const Leg& last, double end, PassQueue& queue) {
  constexpr unsigned kTriesPerHeartbeat = 64;
  const double shortest = pass_.shortest_stride();
  Leg leg{last.end, last.drift};
  leg.crests.emplace_back(leg.end.time(), leg.end.largest_squared_error());
  for (unsigned tries = 0; leg.end.time() < end; ++tries) {
    if (tries % kTriesPerHeartbeat == 0) queue.heartbeat();
    if (evaluations_ > pass_.run().evaluation_budget) return std::nullopt;
    const double start = leg.end.time();
    if (start >= signals_.end() || start < signals_.center() - 1.001 * signals_.half_span()) {
      signals_.renew(start, pass_.run().timeline->horizon());
      evaluations_ += signals_.take_work();
    }
    const double limit = std::min(end, signals_.smooth_end());
    if (limit - start <= 16 * shortest) {
      if (!cross_jump(leg, std::min(end, signals_.end()))) return std::nullopt;
      continue;
    }
    const double h = (limit - start) / std::max(1.0, std::ceil((limit - start) / step_));
    const double excess = try_step(leg.end, h < limit - start ? start + h : limit);
    if (excess <= 1 && enclosure_.is_needed() && may_meet_an_event(leg.end)) {
      // The mean is brought up to the event. There a dither must be followed in full.
      const double moved = distance(leg.end.mean(), whole_.end().mean());
      step_ = h / 2;
      if (h > 1e3 * shortest && moved > 10 * allowed_error(leg.end)) continue;
      if (model_.dithers) {
        step_ = kInfinity;
        return std::nullopt;
      }
    }
    const double factor = std::clamp(0.8 * std::pow(excess, -0.2), 0.2, 4.0);
    step_ = factor < 1 ? h * factor : std::max(step_, h * factor);
    if (excess <= 1 ? !accept_step(leg, end - last.end.time()) : step_ < shortest) {
      step_ = kInfinity;
      return std::nullopt;
    }
  }
  return leg;
}

}  // namespace seekbench
