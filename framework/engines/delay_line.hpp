#pragma once

#include <cstddef>
#include <deque>
#include <span>
#include <vector>

#include "framework/engines/history.hpp"

namespace seekbench {

// The taps of a pass that have one delay, with their past.
class DelayLine {
 public:
  struct Member {
    std::size_t tap;
    std::size_t state;
  };

  DelayLine(double delay, std::vector<Member> members);

  [[nodiscard]] double delay() const { return delay_; }

  // Of all the system's states. The slopes may be left out if the past is only held.
  void record(double time, std::span<const double> state, std::span<const double> slope);
  // At the time last recorded, a derivative of this order jumps; 0 for the states themselves.
  void mark_break(int order);

  // When the next break comes round, a delay after it was marked.
  [[nodiscard]] double next_arrival(double time) const;
  // The one that does at this time, if its own time is finite.
  [[nodiscard]] History::Break arrival(double time) const;
  // Moves on beyond the states' jumps that have come round by this time. Says whether any had.
  bool pass_jumps(double time);

  // These set the line's own places among all the taps' values.
  void interpolate(double time, std::span<double> past);
  void held(double time, std::span<double> past);

 private:
  void hand_out(std::span<double> past) const;

  double delay_;
  std::vector<Member> members_;
  History history_;
  std::deque<double> jumps_;  // that have yet to come round
  double last_jump_ = -kInfinity;
  std::vector<double> values_;
  std::vector<double> slopes_;
};

}  // namespace seekbench
