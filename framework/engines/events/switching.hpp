#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "framework/engines/events/flow.hpp"

namespace seekbench {

// The branches that a pass is on. Mostly each switch holds one until it is seen to leave its cell.
//
// Where the flow on both sides of a switch points at it, the state slides along that surface, with
// the blend of the two flows that keeps it there (Filippov, Differential Equations with
// Discontinuous Righthand Sides, section 4). Switching that is too dense to locate, and no such
// slide, is called chatter: the branches are then read at short ticks.
class Switching {
 public:
  // Times closer than `resolution` are one instant.
  Switching(const System& system, std::span<const double> scenario, FeedbackTiming& timing,
            double resolution);

  [[nodiscard]] bool slides() const { return !surfaces_.empty(); }
  [[nodiscard]] bool chatters() const { return tick_ < kInfinity; }
  [[nodiscard]] bool is_plain() const { return !slides() && !chatters(); }
  [[nodiscard]] double tick() const { return tick_; }

  // Where it is plain, the branch of the system's switch j.
  [[nodiscard]] double branch(std::size_t j) const {
    return sides_[0].branch(system_.watched.tape.outputs()[j]);
  }
  // The branches in use: one set, and one more beyond each surface.
  std::span<Enclosure> sides() { return std::span(sides_).first(1 + surfaces_.size()); }

  // The outputs of System::dynamics, valid until the next call.
  std::span<const double> evaluate(double time, std::span<const double> state);
  // At that point, each surface's weight on its far side. It leaves the surface outside 0 to 1.
  [[nodiscard]] std::span<const double> shares() const { return shares_; }
  void bound_rounding(std::span<double> bounds) { flow_.bound_rounding(bounds); }

  // At the start, and after the state has jumped.
  void restart(double time, std::span<const double> state);
  // Just past a switch that was located. `point` may include the past states.
  void cross(double time, std::span<const double> point);
  // After any other step. Returns whether the dynamics changed.
  bool arrive(double time, std::span<const double> state);
  void start_chatter(double tick);
  // A surface that turns repelling leaves the state free to go either way. If one just did, this
  // moves the state off it, to side 0 or 1. Passes take turns, and so find out if it matters.
  bool take_fork(std::size_t side, std::span<double> state);

  // In evaluations of the dynamics, since the last call.
  double take_work();

 private:
  struct Member {
    std::size_t place;  // among the enclosure's switches
    double near;        // the branches on the two sides
    double far;
  };
  // The switches that change together. The first one's argument defines it.
  struct Surface {
    std::vector<Member> members;
    double time = kNaN;  // when it last held the state, and at which argument
    double argument = kNaN;
  };

  [[nodiscard]] bool is_floor(const Member& member) const;
  [[nodiscard]] double edge_of(const Member& member) const;
  void pin_sides();
  void blend();
  // The first surface that no longer holds the state, or their count.
  std::size_t first_to_let_go();
  bool holds(std::size_t surface);
  void note_fork(std::size_t surface, double pull);
  [[nodiscard]] bool are_coupled();
  bool let_go();
  void try_to_slide(std::vector<Member> members);

  const System& system_;
  Flow flow_;
  double resolution_;
  std::vector<Enclosure> sides_;  // with several surfaces, last the one beyond them all
  std::vector<Surface> surfaces_;
  std::vector<double> values_;
  std::vector<std::vector<double>> side_values_;
  std::vector<std::vector<double>> rates_;  // by side and switch
  std::vector<double> shares_;
  std::vector<Switch> earlier_;
  double tick_ = kInfinity;
  std::array<std::vector<double>, 2> fork_;  // the two ways off a surface that repels
  int quiet_ticks_ = 0;
  double work_ = 0;
};

}  // namespace seekbench
