#include "benchmarks/workload.hpp"

#include <algorithm>

#include "framework/support/text_file.hpp"

namespace seekbench::benchmarks {
namespace {

constexpr std::size_t kSampleSize = 8;
constexpr std::size_t kCheckTimes = 20;

}  // namespace

Workload::Workload(const std::string& name)
    : text_(read_text_file(SEEKBENCH_SOURCE_DIR "/benchmarks/workloads/" + name + ".json",
                           kLargestExperimentBytes)),
      experiment_(std::make_unique<Experiment>(text_)) {
  for (std::uint64_t index = 0; index < experiment_->scenarios; ++index) {
    const Case item{index, experiment_->space->draw(index)};
    all_cycles_ += forecast(experiment_->systems[0], item.values, experiment_->horizon).cycles;
    if (index >= kSampleSize) continue;
    sample_.push_back(item);
    sample_cycles_ = all_cycles_;
  }
  const Timeline& timeline = *experiment_->timeline;
  const auto interval_of = [&](std::size_t k) {
    return (k + 1) * timeline.intervals() / kCheckTimes - 1;
  };
  for (std::size_t k = 0; k < kCheckTimes; ++k)
    check_times_.push_back(timeline.end(interval_of(k)));

  SolveOptions options;
  options.sample_times = check_times_;
  truth_.resize(sample_.size());
  envelopes_.resize(sample_.size());
  solve(Experiment(text_, {{"tolerance", "1e-6"}}), sample_, options, [&](const SolvedRun& run) {
    truth_[run.row] = run.solution.trace.samples;
    const std::vector<double> all = envelopes(timeline, run.solution.trace);
    for (std::size_t k = 0; k < kCheckTimes; ++k)
      envelopes_[run.row].push_back(all.at(interval_of(k)));
  });
}

double Workload::error(const std::vector<Path>& paths) const {
  double worst = 0;
  for (std::size_t row = 0; row < truth_.size(); ++row) {
    for (std::size_t k = 0; k < kCheckTimes; ++k) {
      const double gap = distance(paths.at(row).at(k), truth_[row][k]) / envelopes_[row][k];
      worst = std::max(worst, std::isnan(gap) ? kInfinity : gap);
    }
  }
  return worst;
}

std::vector<Path> Workload::solve_sample(const Experiment& experiment) const {
  SolveOptions options;
  options.sample_times = check_times_;
  std::vector<Path> paths(sample_.size());
  solve(experiment, sample_, options,
        [&](const SolvedRun& run) { paths[run.row] = run.solution.trace.samples; });
  return paths;
}

}  // namespace seekbench::benchmarks
