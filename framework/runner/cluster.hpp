#pragma once

#include <cstddef>
#include <functional>
#include <stop_token>
#include <string>
#include <utility>

#include "framework/experiment/experiment.hpp"
#include "framework/runner/link.hpp"
#include "framework/runner/recorder.hpp"

namespace seekbench {

// Rank 0's side of a parallel job. It alone reads the experiment and writes files.
class Coordinator {
 public:
  // `command` is what every rank must have been given.
  Coordinator(Link& link, std::string command) : link_(link), command_(std::move(command)) {}
  ~Coordinator();  // dismisses ranks that were never called on
  Coordinator(const Coordinator&) = delete;
  Coordinator& operator=(const Coordinator&) = delete;

  [[nodiscard]] std::size_t ranks() const { return static_cast<std::size_t>(link_.ranks()); }

  // Works through the tasks with all ranks, this one included. Later calls work alone.
  void work_together(const Experiment& experiment, TaskSource& source,
                     const std::function<void(double)>& on_progress);

 private:
  void announce(const std::string& experiment);
  void serve(TaskSource& source, const std::function<void(double)>& on_progress,
             const std::stop_token& stop);

  Link& link_;
  std::string command_;
  bool announced_ = false;
};

// Any other rank's side. Returns when rank 0 has no more work.
void assist(Link& link, const std::string& command, const std::function<void(double)>& on_progress);

}  // namespace seekbench
