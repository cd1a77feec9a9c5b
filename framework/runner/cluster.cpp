#include "framework/runner/cluster.hpp"

#include <fmt/format.h>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <exception>
#include <optional>
#include <sstream>
#include <thread>
#include <vector>

#include "framework/storage/provenance.hpp"
#include "framework/support/input_error.hpp"

namespace seekbench {
namespace {

// A rank is told the terms and the experiment. It then asks for tasks and delivers pieces, until it
// is given none.
enum MessageKind : int { kTerms, kExperiment, kRequest, kTasks, kWork, kPiece };

// MPI's own blocking calls would spin, on a core that the workers need.
void wait_a_moment() { std::this_thread::sleep_for(std::chrono::milliseconds(1)); }

Message wait_for_message(Link& link, const std::function<void(double)>& on_progress) {
  for (;; wait_a_moment()) {
    if (std::optional<Message> message = link.try_receive()) return std::move(*message);
    on_progress(0);
  }
}

std::string terms_of(const std::string& command) {
  return fmt::format("{}; numerics: {}", command, numerics());
}

// A line for each: the scenario, and a digit for each controller.
std::string tasks_text(const std::vector<Task>& tasks) {
  std::string text;
  for (const Task& task : tasks) {
    text += std::to_string(task.scenario) + ' ';
    for (const bool skipped : task.skipped) text += skipped ? '1' : '0';
    text += '\n';
  }
  return text;
}

class RemoteSource final : public TaskSource {
 public:
  RemoteSource(Link& link, const std::function<void(double)>& on_progress)
      : link_(link), on_progress_(on_progress) {}

  std::vector<Task> next_tasks(std::size_t workers) override {
    link_.send({0, kRequest, std::to_string(workers)});
    std::istringstream lines(wait_for_message(link_, on_progress_).bytes);
    std::vector<Task> tasks;
    std::string digits;
    for (std::uint64_t scenario = 0; lines >> scenario >> digits;) {
      Task& task = tasks.emplace_back(Task{scenario});
      for (const char digit : digits) task.skipped.push_back(digit == '1');
    }
    return tasks;
  }

  void deliver(const Piece& piece, double work) override {
    link_.send({0, kWork, fmt::format("{:.0f}", work)});
    if (!piece.records.empty()) link_.send({0, kPiece, piece_bytes(piece, 0)});
  }

 private:
  Link& link_;
  const std::function<void(double)>& on_progress_;
};

}  // namespace

Coordinator::~Coordinator() {
  if (announced_) return;
  announce("");
  link_.finish();
}

void Coordinator::announce(const std::string& experiment) {
  announced_ = true;
  for (int rank = 1; rank < link_.ranks(); ++rank) {
    link_.send({rank, kTerms, terms_of(command_)});
    link_.send({rank, kExperiment, experiment});
  }
}

void Coordinator::serve(TaskSource& source, const std::function<void(double)>& on_progress,
                        const std::stop_token& stop) {
  for (int working = link_.ranks() - 1; working > 0 && !stop.stop_requested();) {
    const std::optional<Message> message = link_.try_receive();
    if (!message) {
      on_progress(0);
      wait_a_moment();
    } else if (message->kind == kRequest) {
      const std::vector<Task> tasks = source.next_tasks(std::stoul(message->bytes));
      link_.send({message->rank, kTasks, tasks_text(tasks)});
      if (tasks.empty()) --working;
    } else if (message->kind == kWork) {
      on_progress(std::stod(message->bytes));
    } else if (const std::optional<Piece> piece = parse_piece(message->bytes, 0)) {
      source.deliver(*piece, 0);
    }
  }
}

void Coordinator::work_together(const Experiment& experiment, TaskSource& source,
                                const std::function<void(double)>& on_progress) {
  if (announced_) return work_through(experiment, source, on_progress);
  announce(experiment.json);
  std::exception_ptr failure;
  std::atomic<bool> failed = false;
  std::jthread server([&](const std::stop_token& stop) {
    try {
      serve(source, on_progress, stop);
    } catch (...) {
      failure = std::current_exception();
      failed = true;
    }
  });
  work_through(experiment, source, [&](double work) {
    if (failed) std::rethrow_exception(failure);
    on_progress(work);
  });
  server.join();
  if (failed) std::rethrow_exception(failure);
  link_.finish();
}

void assist(Link& link, const std::string& command,
            const std::function<void(double)>& on_progress) {
  const std::string terms = wait_for_message(link, on_progress).bytes;
  const std::string json = wait_for_message(link, on_progress).bytes;
  if (!json.empty()) {
    if (terms != terms_of(command)) {
      throw InputError(fmt::format("rank {} has ({}), but rank 0 has ({}); all ranks need the same",
                                   link.rank(), printable(terms_of(command)), printable(terms)));
    }
    RemoteSource source(link, on_progress);
    work_through(Experiment(json), source, on_progress);
  }
  link.finish();
}

}  // namespace seekbench
