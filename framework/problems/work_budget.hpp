#pragma once

#include <algorithm>
#include <stdexcept>

namespace seekbench {

// Work that a search may do, in steps of a tape. It is counted and not timed, so that the outcome
// is the same on every machine.
class WorkBudget {
 public:
  struct Spent : std::runtime_error {
    Spent() : std::runtime_error("a search of the cost used up its work budget") {}
  };

  explicit WorkBudget(double steps) : whole_(steps), left_(steps) {}

  // Throws Spent once nothing is left.
  void spend(double steps) {
    left_ -= steps;
    if (left_ < 0) throw Spent();
  }
  // Nothing is saved up beyond the whole, so no one place can take long.
  void refill(double steps) { left_ = std::min(whole_, left_ + steps); }

 private:
  double whole_;
  double left_;
};

}  // namespace seekbench
