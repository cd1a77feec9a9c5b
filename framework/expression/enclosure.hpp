#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "framework/expression/state_path.hpp"
#include "framework/expression/tape.hpp"

namespace seekbench {

// Formulas, with the steps marked that switch or can be sharp. Immutable, so safe to share.
struct WatchedTape {
  enum Role : std::uint8_t { kSwitches = 1, kSharp = 2, kFeeds = 4 };

  WatchedTape() = default;
  // Sharpness is watched in the steps that vary as `sharp` does.
  WatchedTape(const Exprs& formulas, Varies sharp);

  Tape tape;
  std::vector<std::uint8_t> roles;  // by step; kFeeds is for those that a watched step reads
  std::vector<std::size_t> states;  // those that are read
};

// A switch of one run, on the branch that it is held on.
struct Switch {
  std::size_t step = 0;
  double branch = kNaN;
  Interval cell = Interval::whole();
  Bound argument = {};  // over the span last enclosed
  bool pinned = false;  // its branch is neither read nor watched

  // Within this of an edge, rounding decides the side.
  [[nodiscard]] double slack() const { return 2 * argument.rounding; }
  [[nodiscard]] bool is_watched() const { return !pinned && !std::isnan(branch); }
  [[nodiscard]] bool stays() const {
    return !has_left() && cell.widened(slack()).holds(argument.range);
  }
  [[nodiscard]] bool has_left() const { return !cell.widened(slack()).holds(argument.value); }
  [[nodiscard]] double distance_to_edge() const {
    return std::fmin(std::abs(argument.value - cell.low), std::abs(argument.value - cell.high));
  }
};

// Interval arithmetic over a tape, with every switch held on its branch. It proves what samples
// cannot: that over a whole span no switch leaves its cell, and nothing is sharp.
class Enclosure {
 public:
  Enclosure(const WatchedTape& watched, std::span<const double> scenario);

  // Whether this scenario has anything to watch.
  [[nodiscard]] bool is_needed() const { return !steps_.empty(); }
  [[nodiscard]] const std::vector<Switch>& switches() const { return switches_; }
  [[nodiscard]] double branch(std::size_t step) const { return switches_[place_[step]].branch; }

  // Puts each switch on the branch of this point. Returns whether any changed.
  bool read_branches(double time, std::span<const double> state);
  void pin(std::size_t place, double branch);
  void unpin_all();

  // `states` may leave out those that the tape does not read.
  void enclose(Interval time, std::span<const Bound> states);
  void enclose(Interval time, const StatePath* path);

  // Of the span last enclosed.
  [[nodiscard]] double sharpness() const;
  [[nodiscard]] bool all_stay() const;
  // How many sweeps were made since the last call.
  double take_work() { return std::exchange(work_, 0); }

 private:
  [[nodiscard]] CurveView curve(const Node& step) const;
  [[nodiscard]] Bound bound_switch(const Node& step, double branch) const;
  [[nodiscard]] Bound bound_operation(const Node& step) const;

  const WatchedTape* watched_;
  Evaluator constants_;
  std::vector<std::uint32_t> steps_;  // that have a role
  std::vector<std::uint32_t> sharp_steps_;
  std::vector<std::uint32_t> place_;  // by step, among the switches
  std::vector<Switch> switches_;
  std::vector<Bound> bounds_;  // by step
  std::vector<Bound> states_;
  double work_ = 0;
};

}  // namespace seekbench
