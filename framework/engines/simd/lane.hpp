#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "framework/engines/pass.hpp"
#include "framework/engines/simd/stride_samples.hpp"
#include "framework/engines/simd/workspace.hpp"
#include "framework/engines/state_speeds.hpp"

namespace seekbench {

// Steers one pass through the kernel: plans each stride, then accepts or repeats it. Where nothing
// happens the lane runs ahead of its pass, and tells it of many strides at once.
class Lane {
 public:
  Lane(const Program& program, Workspace& workspace)
      : program_(&program),
        work_(&workspace),
        state_(program.states),
        reached_(state_),
        box_(program.states) {}

  [[nodiscard]] Pass* pass() const { return pass_; }
  void start(Pass* pass, std::size_t column);
  // After its column of the workspace has been copied there.
  void move_to(std::size_t column);

  void plan_stride();
  void judge_stride();

 private:
  [[nodiscard]] double steps() const { return static_cast<double>(program_->steps); }
  [[nodiscard]] double evaluations() const { return steps() * dop853::kStages + 1; }
  [[nodiscard]] const Layout& layout() const { return work_->layout; }
  [[nodiscard]] double& cell(std::size_t row) const { return cells_[row * work_->lanes]; }
  void read_pass();
  void load_fits();
  void reject();
  bool is_cleared();
  void commit();
  // Returns whether the error may have reached a new peak.
  bool track_error();
  void track_held_samples(double largest_since);
  void catch_up();

  const Program* program_;
  Workspace* work_;
  Pass* pass_ = nullptr;
  double* cells_ = nullptr;  // its column of the first row
  double time_ = 0;
  std::vector<double> state_;
  std::vector<double> reached_;  // by the stride under way
  std::vector<Interval> box_;
  bool needs_path_ = false;
  StateSpeeds speeds_;
  double stride_ = 0;        // the length that accuracy allows
  double usual_stride_ = 0;  // a running mean of those accepted
  double leeway_ = 0;
  double end_ = 0;           // of the stride under way
  double accepted_end_ = 0;  // of a stride that waits for the samples within it
  double loaded_fit_end_ = 0;

  // As the pass last said.
  double limit_ = 0;
  double next_sample_ = 0;
  // What the pass has not been told.
  unsigned strides_ahead_ = 0;
  Integrals integrals_{};
  // The last stride's samples are not read if the next one passes the same target again.
  std::optional<StrideSamples> held_;
  double held_level_ = 0;
};

}  // namespace seekbench
