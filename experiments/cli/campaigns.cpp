#include "experiments/cli/campaigns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "experiments/cli/console.hpp"
#include "framework/campaign/preflight.hpp"
#include "framework/campaign/warnings.hpp"
#include "framework/storage/campaign.hpp"
#include "framework/storage/staged_file.hpp"
#include "framework/support/input_error.hpp"
#include "framework/support/parallel.hpp"

namespace seekbench::cli {
namespace {

// The sample that was checked beforehand can miss a rare one.
void warn_of_missed_reversals(const ResultFile& file, const SampleAssessment& sample) {
  for (std::size_t c = 0; c < sample.by_controller.size(); ++c) {
    const auto reverses = [](double ratio) { return ratio <= 0; };
    if (std::ranges::any_of(sample.by_controller[c], reverses, &Conditions::min_frequency_ratio))
      continue;
    const auto count = std::ranges::count_if(file.run_column(c, "min_frequency_ratio"), reverses);
    if (count > 0)
      warn(reversal_warning(file.experiment().controllers[c].name, static_cast<std::size_t>(count),
                            file.rows()));
  }
}

}  // namespace

void run_into(const Source& source, const std::string& output, bool replace) {
  const Experiment& experiment = *source.experiment;
  source.check_output(output, replace);
  const WorkEstimate work = source.validated_work();
  const SampleAssessment sample = assess_sample(experiment);
  for (const std::string& warning : find_warnings(experiment, sample)) warn(warning);
  note("", fmt::format("Running {} x {} on {}: about {:.2g} dither cycles.",
                       counted(experiment.scenarios, "scenario"),
                       counted(experiment.controllers.size(), "controller"),
                       counted(worker_count(), "thread"), work.total_cycles));
  double seconds = 0;
  {
    Progress progress("Running", work.evaluations);
    run_campaign(experiment, {output, replace, progress.callback()});
    seconds = progress.seconds();
  }
  note("", fmt::format("Done in {}.", duration_text(seconds)));
  warn_of_missed_reversals(ResultFile(output), sample);
}

ResultFile result_of(const Source& source, const Arguments& arguments) {
  if (arguments.has("--output")) {
    run_into(source, arguments.text("--output"), arguments.has("--force"));
    return ResultFile(arguments.text("--output"));
  }
  if (source.result && source.typed_replacements.empty()) return ResultFile(source.path);
  const ScratchFolder scratch;
  run_into(source, scratch.path() / "result.h5", false);
  return ResultFile(scratch.path() / "result.h5");
}

}  // namespace seekbench::cli
