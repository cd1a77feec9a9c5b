#pragma once

#include <cstddef>
#include <list>
#include <mutex>
#include <string>
#include <vector>

#include "framework/codegen/module.hpp"
#include "framework/engines/simd/workspace.hpp"

namespace seekbench {

// How a program is run here.
struct KernelPlan {
  explicit KernelPlan(const Program& program);

  // Such as "AVX2 compiled".
  [[nodiscard]] std::string name() const;
  // Of the narrowest kernel that holds so many passes.
  [[nodiscard]] std::size_t lanes_for(std::size_t passes) const;

  codegen::Machine machine;
  std::size_t lanes;  // of a workspace
};

// Advances a workspace's first lanes by one stride. No lane's result depends on another lane, on
// their number, or on whether the kernel is compiled. Immutable, so safe to share between threads.
class Kernel {
 public:
  Kernel(const Program& program, const KernelPlan& plan, std::size_t lanes);

  [[nodiscard]] bool is_for(const KernelPlan& plan, std::size_t lanes) const {
    return machine_ == plan.machine && lanes_ == lanes;
  }
  void run_stride(Workspace& work) const;

 private:
  void fit_signals(Workspace& work) const;
  void renew_signals(Workspace& work, std::size_t step) const;

  std::size_t signals_;
  std::size_t steps_;
  codegen::Machine machine_;
  std::size_t lanes_;
  std::size_t fit_lanes_;
  codegen::Module module_;
  std::vector<double> times_;  // by step and stage, on the stride's scale of -1 to 1
};

// A program's kernels, each made once for all workers.
class KernelCache {
 public:
  const Kernel& get(const Program& program, const KernelPlan& plan, std::size_t lanes);

 private:
  std::mutex lock_;
  std::list<Kernel> kernels_;
};

}  // namespace seekbench
