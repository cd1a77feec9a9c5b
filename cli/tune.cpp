#include "analysis/tuning/tuning.hpp"
#include "cli/console.hpp"
#include "cli/inputs.hpp"
#include "framework/forecast/preflight.hpp"
#include "framework/storage/staged_file.hpp"

namespace seekbench::cli {
namespace {

ExitStatus tune_controllers(const Arguments& arguments) {
  const Source source(arguments.text("EXPERIMENT"), arguments);
  const Metric& metric =
      ranking_metric(arguments.has("--metric") ? arguments.text("--metric") : "tail_rms_error",
                     source.experiment->metrics);
  source.refuse_as_output(arguments.text("--output"));
  check_destination(arguments.text("--output"), arguments.has("--force"));
  Tuning tuning;
  const WorkEstimate work = source.validated_work();
  source.checked([&] {
    tuning = tune(*source.experiment, metric, Progress("Tuning", work.evaluations).callback());
  });
  write_whole_file(arguments.text("--output"), tuning.experiment, arguments.has("--force"));
  print_result(table_text(tuning.choices) + tuning.choices.caption + "\n");
  return kDone;
}

}  // namespace

Command tune_command() {
  return {"tune",
          "Pick each controller's best settings from the grids, and write an experiment with fresh "
          "scenarios",
          with_experiment_options(
              {{"EXPERIMENT", "FILE", "An experiment whose grids are the settings to try", true},
               {"--output", "TUNED.json", "The experiment to write", true},
               {"--metric", "NAME", "What to tune for (tail_rms_error)"},
               {"--force", "", "Replace that file"}}),
          {"tune experiments/tuning.json -o tuned.json"},
          tune_controllers};
}

}  // namespace seekbench::cli
