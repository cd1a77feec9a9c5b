#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "framework/experiment/experiment.hpp"
#include "framework/metrics/batch.hpp"
#include "framework/storage/piece.hpp"

namespace seekbench {

// Where a process gets its tasks, and leaves what it has finished.
class TaskSource {
 public:
  virtual ~TaskSource() = default;

  // Empty when there is no more.
  virtual std::vector<Task> next_tasks(std::size_t workers) = 0;

  // `work` is what has been done since the last call, in expected evaluations.
  virtual void deliver(const Piece& piece, double work) = 0;
};

// Runs tasks until there is none left. What is finished is delivered every two seconds, and also
// when `on_progress` throws.
void work_through(const Experiment& experiment, TaskSource& source,
                  const std::function<void(double)>& on_progress);

}  // namespace seekbench
