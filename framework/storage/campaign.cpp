#include "framework/storage/campaign.hpp"

#include <algorithm>
#include <numeric>

#include "framework/storage/result_writer.hpp"
#include "framework/support/parallel.hpp"

namespace seekbench {

void run_campaign(const Experiment& experiment, const CampaignOptions& options) {
  constexpr std::size_t kMostValues = std::size_t{1} << 23U;
  const std::size_t rows =
      std::clamp<std::size_t>(kMostValues / row_width(experiment), 1, 1024 * worker_count());
  SolveOptions solve_options;
  solve_options.on_progress = options.on_progress;
  ResultWriter writer(options.output, options.replace, experiment);
  for (std::uint64_t first = 0; first < experiment.scenarios; first += rows) {
    std::vector<std::uint64_t> indices(std::min<std::uint64_t>(rows, experiment.scenarios - first));
    std::iota(indices.begin(), indices.end(), first);
    writer.append(run_batch(experiment, indices, solve_options));
  }
  writer.finish();
}

}  // namespace seekbench
