#include "framework/theory/motion.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "framework/expression/calculus.hpp"
#include "framework/theory/signal_range.hpp"

namespace seekbench {
namespace {

void append_derivatives(Expr signal, int order, Exprs& all) {
  all.push_back(signal);
  for (int k = 0; k < order; ++k) all.push_back(derivative(all.back(), signal.graph->elapsed()));
}

// Less their first values, so that a large offset hides no growth.
Tape changes_of(Exprs signals) {
  for (Expr& signal : signals) signal = signal - at_start_time(signal);
  return Tape(signals);
}

// The watched signals on both sides of a time: a margin away, and a hundred margins.
class Surroundings {
 public:
  Surroundings(const Tape& tape, std::span<const double> scenario)
      : tape_(&tape), values_(tape, scenario) {}

  void look_at(double time, double margin) {
    margin_ = margin;
    const std::array<double, 4> offsets{-1, 1, -100, 100};
    for (std::size_t k = offsets.size(); k-- > 0;) {
      values_.set_time(time + offsets.at(k) * margin);
      seen_.at(k).clear();
      for (std::size_t i = 0; i < tape_->outputs().size(); ++i) seen_.at(k).push_back(values_[i]);
    }
    values_.bound_rounding(rounding_);
  }

  // Whether the output changes by more than the next, its derivative, explains.
  [[nodiscard]] bool jumps(std::size_t i, double tolerance) const {
    return std::abs(seen_[1][i] - seen_[0][i]) > 4 * margin_ * size(i + 1) + noise(i) + tolerance;
  }
  [[nodiscard]] bool has_pole(std::size_t i, double tolerance) const {
    return size(i) > 4 * size(i, 2) + noise(i) + tolerance;
  }
  [[nodiscard]] double size(std::size_t i, std::size_t first = 0) const {
    return std::fmax(std::abs(seen_.at(first)[i]), std::abs(seen_.at(first + 1)[i]));
  }

 private:
  [[nodiscard]] double noise(std::size_t i) const { return 8 * rounding_[tape_->outputs()[i]]; }

  const Tape* tape_;
  Evaluator values_;
  double margin_ = 0;
  std::array<std::vector<double>, 4> seen_;
  std::vector<double> rounding_;
};

// Of the signal whose derivatives are the outputs from `first` on; null if it has none.
const char* fault_of(const Surroundings& around, std::size_t first,
                     const MotionTapes::Watched& signal, const Coverage& coverage) {
  double tolerance = signal.followed ? 1e-6 * (around.size(first) + coverage.scale) : 0;
  for (int order = 0; order <= signal.order; ++order, tolerance *= 100 / coverage.horizon) {
    if (around.has_pole(first + order, tolerance))
      return std::array{"has a pole", "has no bound on its speed",
                        "has no bound on its acceleration"}
          .at(order);
    if (order < signal.order && around.jumps(first + order, tolerance))
      return order == 0 ? "jumps" : "has a kink";
  }
  return nullptr;
}

Evidence examine_breaks(const MotionTapes& tapes, std::span<const double> scenario,
                        const Coverage& coverage) {
  Evidence worst;
  if (tapes.sites.empty()) return worst;
  Surroundings around(tapes.derivatives, scenario);
  const auto is_broken_at = [&](double time, double margin) {
    if (time < 100 * margin) return false;  // what comes before the start does not count
    around.look_at(time, margin);
    std::size_t first = 0;
    for (const MotionTapes::Watched& signal : tapes.watched) {
      const bool known = !signal.followed || time + 100 * margin < coverage.horizon;
      const char* fault = known ? fault_of(around, first, signal, coverage) : nullptr;
      first += signal.order + 1;
      if (fault == nullptr || worst.standing == signal.if_not) continue;
      worst = {signal.if_not,
               fmt::format("{} {} at t = {:.6g}{}", signal.name, fault, coverage.start_time + time,
                           time > coverage.horizon ? ", after the horizon" : "")};
      if (worst.standing == Standing::kBroken) return true;
    }
    return false;
  };
  for (const BreakSite& site : tapes.sites) {
    if (visit_breaks(site, scenario, coverage.horizon, is_broken_at)) break;
  }
  return worst;
}

}  // namespace

MotionTapes::MotionTapes(const Problem& problem) {
  Exprs all;
  Exprs continuous;
  Exprs smooth;
  const auto watch = [&](Expr signal, Watched kind) {
    if (signal.varies() != Varies::kWithTime) return;
    kind.followed = std::ranges::any_of(reachable({&signal, 1}),
                                        [](Expr f) { return f.node().op == Op::kFoundCurve; });
    (kind.order > 1 ? smooth : continuous).push_back(signal);
    watched.push_back(kind);
    append_derivatives(signal, kind.order, all);
  };
  Graph& graph = *problem.cost.graph;
  Exprs bounded{problem.at_optimum(problem.cost),
                problem.at_optimum(derivative(problem.cost, graph.elapsed()))};
  for (const Expr x : problem.known ? Exprs() : problem.optimum) {
    watch(x, {"the optimum", 2, Standing::kBroken});
    append_derivatives(x, 2, bounded);
  }
  watch(bounded[0], {"the optimal cost", 1, Standing::kBroken});
  const Exprs start = concatenated({problem.initial, problem.plant.initial});
  const Expr held = substitute(problem.cost, graph.states(start.size()), start);
  if (!problem.known) watch(held, {"the cost away from the optimum", 1, Standing::kUnknown});
  // With strong convexity, the optimum is as smooth and as bounded as these are.
  Exprs moving;
  if (!problem.found_cost.empty()) moving.push_back(held);
  for (const Expr signal :
       problem.guess.empty() ? Exprs() : time_signals_of({state_part(problem.cost)})) {
    watch(signal, {"a part of the cost", 2, Standing::kUnknown});
    append_derivatives(signal, 2, moving);
  }
  derivatives = Tape(all);
  sites = break_sites(continuous, smooth);
  must_be_bounded = changes_of(bounded);
  drivers = changes_of(moving);
  recorded = std::ranges::any_of(derivatives.steps(), [](const Node& step) {
    return step.op == Op::kCurve && step.varies == Varies::kWithTime;
  });
}

Evidence assess_motion(const MotionTapes& tapes, std::span<const double> scenario,
                       const Coverage& coverage) {
  Evidence breaks = examine_breaks(tapes, scenario, coverage);
  if (breaks.standing == Standing::kBroken) return breaks;
  if (!seems_bounded(tapes.drivers, scenario, coverage.horizon)) {
    return {Standing::kUnknown,
            "a part of the cost grows without bound, and the optimum is not followed beyond the "
            "horizon. State problem.optimum to decide it"};
  }
  if (!seems_bounded(tapes.must_be_bounded, scenario, coverage.horizon))
    return {Standing::kBroken, "the optimum, the optimal cost or a derivative grows without bound"};
  if (tapes.recorded)
    return {Standing::kUnknown, "a recorded signal says nothing of the time after its end"};
  return breaks;
}

}  // namespace seekbench
