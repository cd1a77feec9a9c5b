#pragma once

#include <cstddef>
#include <cstdint>
#include <mutex>
#include <vector>

#include "framework/experiment/experiment.hpp"
#include "framework/forecast/preflight.hpp"
#include "framework/metrics/batch.hpp"
#include "framework/runner/recorder.hpp"
#include "framework/storage/journal.hpp"
#include "framework/storage/piece.hpp"

namespace seekbench {

// Hands out what a journal lacks, and saves what comes back. Thread-safe.
class Dispatcher final : public TaskSource {
 public:
  Dispatcher(const Experiment& experiment, const WorkEstimate& work, Journal& journal,
             std::size_t ranks);

  std::vector<Task> next_tasks(std::size_t workers) override;
  void deliver(const Piece& piece, double work) override;

 private:
  Journal& journal_;
  RowLayout layout_;
  std::size_t ranks_;
  std::size_t per_worker_;
  std::uint64_t next_;
  std::mutex lock_;
};

}  // namespace seekbench
