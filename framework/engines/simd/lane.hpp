#pragma once

#include <cstddef>
#include <vector>

#include "framework/engines/pass.hpp"
#include "framework/engines/simd/workspace.hpp"
#include "framework/engines/state_speeds.hpp"

namespace seekbench {

// Steers one pass through the kernel: plans each stride, then accepts or repeats it. The pass keeps
// its own time and step, and may move to another column of the workspace between strides.
class Lane {
 public:
  Lane(const Program& program, Workspace& workspace)
      : program_(&program), work_(&workspace), state_(program.states), box_(program.states) {}

  [[nodiscard]] Pass* pass() const { return pass_; }
  void start(Pass* pass, std::size_t column);
  void move_to(std::size_t column);

  void plan_stride();
  void judge_stride();

 private:
  [[nodiscard]] double steps() const { return static_cast<double>(program_->steps); }
  [[nodiscard]] double speed_row(std::size_t i) const {
    return work_->registers[program_->speeds[i] / kLanes][column_];
  }
  void load_fits();
  [[nodiscard]] double relative_error() const;
  bool is_cleared();
  [[nodiscard]] double sample_time(std::size_t sample) const;
  void track_error();
  void count_swings();
  void commit();

  const Program* program_;
  Workspace* work_;
  Pass* pass_ = nullptr;
  std::size_t column_ = 0;
  std::vector<double> state_;
  std::vector<Interval> box_;
  bool needs_path_ = false;
  StateSpeeds speeds_;
  double stride_ = 0;        // the length that accuracy allows
  double usual_stride_ = 0;  // a running mean of those accepted
  double end_ = 0;           // of the stride under way
  double accepted_end_ = 0;  // of a stride that waits for the samples within it
  double loaded_fit_end_ = 0;
};

}  // namespace seekbench
