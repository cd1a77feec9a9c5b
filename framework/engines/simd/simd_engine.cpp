// The simd engine: passes side by side in vector lanes, each lane refilled as its pass ends.

#include "framework/engines/engine.hpp"
#include "framework/engines/simd/kernel.hpp"
#include "framework/engines/simd/lane.hpp"

namespace seekbench {
namespace {

// Keeps the lanes in use at the front, so that the kernel can narrow as the work runs out.
class LaneBank {
 public:
  LaneBank(const Program& program, PassQueue& queue)
      : program_(program),
        queue_(queue),
        plan_(program),
        work_(program, plan_.lanes),
        lanes_(plan_.lanes, Lane(program, work_)) {}

  // Returns whether any lane has work.
  bool refill() {
    for (std::size_t column = 0; column < used_;) {
      if (!lanes_[column].pass()->done()) {
        ++column;
        continue;
      }
      queue_.give_back(*lanes_[column].pass());
      if (Pass* pass = queue_.take()) {
        lanes_[column].start(pass, column);
      } else {
        vacate(column);
      }
      may_have_more_ = true;
    }
    while (may_have_more_ && used_ < lanes_.size()) {
      Pass* pass = queue_.take();
      may_have_more_ = pass != nullptr;
      if (!may_have_more_) break;
      lanes_[used_].start(pass, used_);
      ++used_;
      if (pass->done()) return refill();
    }
    return used_ > 0;
  }

  void stride() {
    work_.keeps_paths = false;
    for (std::size_t column = 0; column < used_; ++column) lanes_[column].plan_stride();
    if (used_ != fitted_) fit_kernel();
    kernel_->run_stride(work_);
    for (std::size_t column = 0; column < used_; ++column) {
      lanes_[column].judge_stride();
      Pass& pass = *lanes_[column].pass();
      if (!pass.switching().is_plain()) follow_alone(pass, queue_);
    }
  }

 private:
  void vacate(std::size_t column) {
    --used_;
    if (column < used_) {
      std::swap(lanes_[column], lanes_[used_]);
      for (std::size_t row = 0; row < work_.layout.rows(); ++row)
        work_.row(row)[column] = work_.row(row)[used_];
      lanes_[column].move_to(column);
    }
    fitted_ = 0;
  }

  // An idle column is still computed. It stands still at an ordinary point, where no function needs
  // its slow way round.
  void fit_kernel() {
    fitted_ = used_;
    const std::size_t width = plan_.lanes_for(used_);
    kernel_ = &program_.kernels->get(program_, plan_, width);
    for (std::size_t row = 0; row < work_.layout.speeds; ++row) {
      const bool moves = row == work_.layout.step || row == work_.layout.fit_scale;
      std::fill(work_.row(row) + used_, work_.row(row) + width, moves ? 0 : *work_.row(row));
    }
  }

  const Program& program_;
  PassQueue& queue_;
  KernelPlan plan_;
  Workspace work_;
  const Kernel* kernel_ = nullptr;
  std::size_t fitted_ = 0;  // the lanes in use when it was chosen
  std::vector<Lane> lanes_;
  std::size_t used_ = 0;
  bool may_have_more_ = true;
};

}  // namespace

void drain_with_simd(const System& system, PassQueue& queue) {
  constexpr unsigned kStridesPerHeartbeat = 128;
  LaneBank bank(system.program, queue);
  for (unsigned strides = 1; bank.refill(); ++strides) {
    bank.stride();
    if (strides % kStridesPerHeartbeat == 0) queue.heartbeat();
  }
}

}  // namespace seekbench
