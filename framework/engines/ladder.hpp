#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "framework/engines/pass.hpp"

namespace seekbench {

// A run's result, with the evidence for its accuracy.
struct Solution {
  Outcome outcome = Outcome::kFinished;
  Trace trace;                 // of the finest pass that counts
  double disagreement = kNaN;  // with the next coarser pass, as a share of the error envelope
  double audit = kNaN;         // the same with a much finer pass, for audited runs
  double evaluations = 0;      // in all passes
};

// Integrates a run ever more finely until two passes agree. A step's error estimate cannot see how
// the dynamics amplify it later; a second pass can, so every run gets one.
class Ladder {
 public:
  explicit Ladder(const Run& run);

  // A pass that is ready to be integrated and has not been handed out, or null.
  Pass* take();
  [[nodiscard]] bool owns(const Pass& pass) const;
  void give_back(const Pass& finished);

  [[nodiscard]] bool settled() const { return settled_ && early_ != Early::kTaken; }
  Solution& solution() { return solution_; }
  [[nodiscard]] double evaluations_so_far() const;
  [[nodiscard]] double evaluations_in_all() const;  // as it looks now

 private:
  enum class Early : std::uint8_t { kWaiting, kTaken, kReturned };

  void judge();
  void accept(const Trace& trace, Outcome outcome);
  void climb(int levels);
  void drop_early_audit();

  Run run_;
  std::vector<std::unique_ptr<Pass>> passes_;
  // The audit that follows if the first two passes agree, begun beside them. Otherwise it leaves no
  // trace in the result.
  std::unique_ptr<Pass> early_audit_;
  Early early_ = Early::kWaiting;
  std::size_t taken_ = 0;
  std::size_t returned_ = 0;
  std::size_t agreed_ = 0;  // intervals, by the last pair of passes
  bool has_come_back_ = false;
  bool auditing_ = false;
  bool settled_ = false;
  Solution solution_;
};

}  // namespace seekbench
