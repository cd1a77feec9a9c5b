#include <algorithm>
#include <cmath>
#include <list>
#include <optional>
#include <utility>
#include <vector>

#include "framework/engines/averaged/legs.hpp"
#include "framework/engines/averaged/mean_flow.hpp"
#include "framework/engines/averaged/neglect.hpp"
#include "framework/engines/engine.hpp"

namespace seekbench {
namespace {

// Takes one pass through its legs: by the mean dynamics where they hold, else by the simd engine.
class Handover {
 public:
  explicit Handover(Pass& pass)
      : pass_(pass),
        run_(pass.run()),
        clock_(*run_.system, run_.scenario),
        flow_(pass),
        last_{MeanPoint(*run_.system->mean, run_.scenario), Point(run_.system->inputs)} {}

  [[nodiscard]] Pass& pass() const { return pass_; }

  // Until the pass ends, or is set to pause after a leg that needs the full dynamics.
  void average(PassQueue& queue) {
    pass_.pause_at(kInfinity);
    last_.end.set_time(pass_.time());
    last_.end.center_on(pass_.state());
    for (bool in_full = true; !pass_.done(); in_full = false) {
      const double end =
          leg_end(clock_, pass_.time(), run_.timeline->end(pass_.trace().integrals.size()));
      std::optional<Leg> leg;
      if (!in_full || is_worth_trying()) leg = flow_.follow(last_, end, queue);
      pass_.spend(flow_.take_evaluations());
      if (pass_.done()) return;
      if (!leg) return go_on_in_full(end);
      commit(*leg);
    }
  }

 private:
  [[nodiscard]] bool is_worth_trying() const {
    // At a frequency near zero the supposed dither is huge, and so is the step to its supposed
    // mean. Averaging may well hold out there, but the run is not there.
    if (!(distance(last_.end.dithered(), pass_.state()) <=
          kMostNeglect * std::sqrt(last_.end.squared_error()) +
              8 * kEpsilon * length(pass_.state())))
      return false;
    const double horizon = run_.timeline->horizon();
    return !run_.system->mean->dithers ||
           neglect_between(last_.end, last_.end, run_.timeline->end(0), horizon).in_error <
               3 * kMostNeglect;
  }

  void go_on_in_full(double end) {
    constexpr double kFewestEvaluationsPerCycle = 10;
    const bool affordable =
        kFewestEvaluationsPerCycle * (clock_.at(end) - clock_.at(pass_.time())) <=
        run_.evaluation_budget;
    if (!run_.system->mean->dithers || !affordable || !last_.end.knows_phase())
      return pass_.stop(Outcome::kUnresolved);
    pass_.pause_at(end);
  }

  void commit(Leg& leg) {
    const double rms = std::sqrt(leg.integrals[kSquaredError] / (leg.end.time() - pass_.time()));
    if (!(rms >= run_.least_error(leg.end.mean()))) return pass_.run_out_of_precision();
    for (const Point& sample : leg.samples) pass_.add_sample(sample);
    pass_.tracker().skip(leg.crests[0].first, leg.crests[0].second);
    for (const auto& [time, squared_error] : leg.crests) pass_.tracker().add(time, squared_error);
    pass_.note_averaging(leg.end.time(), leg.neglect);
    pass_.advance(leg.end.time(), leg.end.dithered(), leg.integrals);
    last_ = std::move(leg);
  }

  Pass& pass_;
  const Run& run_;
  CycleClock clock_;
  MeanFlow flow_;
  Leg last_;
};

// Shows the simd engine only the legs that need it.
class FullLegs final : public PassQueue {
 public:
  explicit FullLegs(PassQueue& queue) : queue_(queue) {}

  Pass* take() override {
    while (waiting_.empty()) {
      Pass* pass = queue_.take();
      if (pass == nullptr) return nullptr;
      begun_.emplace_back(*pass);
      give_back(*pass);
    }
    Pass* pass = waiting_.back();
    waiting_.pop_back();
    return pass;
  }

  void give_back(Pass& paused) override {
    const auto handover =
        std::ranges::find(begun_, &paused, [](const Handover& h) { return &h.pass(); });
    handover->average(queue_);
    if (!paused.done()) return waiting_.push_back(&paused);
    begun_.erase(handover);
    queue_.give_back(paused);
  }

  void heartbeat() override { queue_.heartbeat(); }

 private:
  PassQueue& queue_;
  std::list<Handover> begun_;
  std::vector<Pass*> waiting_;
};

}  // namespace

void drain_with_averaging(const System& system, PassQueue& queue) {
  if (!system.mean) return drain_with_simd(system, queue);
  FullLegs legs(queue);
  drain_with_simd(system, legs);
}

}  // namespace seekbench
