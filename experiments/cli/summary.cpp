#include "analysis/summary/summary.hpp"

#include "experiments/cli/command.hpp"
#include "experiments/cli/console.hpp"

namespace seekbench::cli {
namespace {

ExitStatus print_summary(const Arguments& arguments) {
  const std::string format = arguments.choice("--format", {"text", "csv", "json"});
  const Summary summary = summarize(ResultFile(arguments.text("RESULT")));
  print_result(format == "text"  ? summary_text(summary)
               : format == "csv" ? summary_csv(summary)
                                 : summary_json(summary));
  return kDone;
}

}  // namespace

Command summary_command() {
  return {
      "summary",
      "Print a result's statistics",
      {{"RESULT", "FILE", "A result file", true}, {"--format", "F", "text (default), csv or json"}},
      {"summary comparison.h5", "summary comparison.h5 --format csv > table.csv"},
      print_summary};
}

}  // namespace seekbench::cli
