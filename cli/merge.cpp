#include <string>

#include "analysis/summary/summary.hpp"
#include "cli/command.hpp"
#include "cli/console.hpp"
#include "framework/storage/merge.hpp"
#include "framework/storage/result_file.hpp"

namespace seekbench::cli {
namespace {

ExitStatus merge_shards(const Arguments& arguments) {
  const std::string output = arguments.text("--output");
  merge_parts(arguments.all("PART"), output, arguments.has("--force"),
              Progress("Merging", 1).callback());
  print_result(summary_text(summarize(ResultFile(output))));
  return kDone;
}

}  // namespace

Command merge_command() {
  return {"merge",
          "Join the shards of a campaign into one result",
          {{"PART", "FILE", "The results of 'run --shard', in any order", true, true},
           {"--output", "RESULT.h5", "The result file", true},
           {"--force", "", "Replace the result file, once the new one is whole"}},
          {"merge part-*.h5 -o comparison.h5"},
          merge_shards};
}

}  // namespace seekbench::cli
