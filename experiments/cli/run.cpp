#include <fmt/core.h>

#include <filesystem>

#include "analysis/summary/summary.hpp"
#include "experiments/cli/console.hpp"
#include "experiments/cli/inputs.hpp"
#include "framework/campaign/preflight.hpp"
#include "framework/storage/campaign.hpp"
#include "framework/storage/staged_file.hpp"
#include "framework/support/input_error.hpp"
#include "framework/support/parallel.hpp"

namespace seekbench::cli {
namespace {

ExitStatus run_experiment(const Arguments& arguments) {
  const Source source(arguments.text("EXPERIMENT"), arguments);
  const Experiment& experiment = *source.experiment;
  CampaignOptions options;
  options.output = arguments.text("--output");
  options.replace = arguments.has("--force");
  std::error_code error;
  if (!source.result && std::filesystem::equivalent(source.path, options.output, error)) {
    throw InputError("the output is the experiment file itself; choose another name");
  }
  check_destination(options.output, options.replace);

  WorkEstimate work;
  source.checked([&] {
    work = estimate_work(experiment);
    refuse_excess_work(experiment, work);
    validate_scenarios(experiment);
  });
  for (const std::string& warning : find_warnings(experiment)) warn(warning);
  note("", fmt::format("Running {} x {} on {}: about {:.2g} dither cycles.",
                       counted(experiment.scenarios, "scenario"),
                       counted(experiment.controllers.size(), "controller"),
                       counted(worker_count(), "thread"), work.total_cycles));
  double seconds = 0;
  {
    Progress progress("Running", work.evaluations);
    options.on_progress = progress.callback();
    run_campaign(experiment, options);
    seconds = progress.seconds();
  }
  note("", fmt::format("Wrote {} in {}.", printable(options.output), duration_text(seconds)));
  print_result(summary_text(summarize(ResultFile(options.output))));
  return kDone;
}

}  // namespace

Command run_command() {
  return {"run",
          "Run every controller on every scenario, store the results and print a summary",
          with_experiment_options(
              {{"EXPERIMENT", "FILE", "An experiment, or a result to repeat", true},
               {"--output", "RESULT.h5", "The result file", true},
               {"--force", "", "Replace the result file, once the new one is whole"}}),
          {"run experiments/comparison.json -o comparison.h5",
           "run study.json -o quick.h5 --scenarios 100 --seed 3 --force"},
          run_experiment};
}

}  // namespace seekbench::cli
