#include "analysis/summary/summary.hpp"
#include "experiments/cli/campaigns.hpp"
#include "experiments/cli/console.hpp"

namespace seekbench::cli {
namespace {

ExitStatus run_experiment(const Arguments& arguments) {
  const Source source(arguments.text("EXPERIMENT"), arguments);
  print_result(summary_text(summarize(result_of(source, arguments))));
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
