#include <fmt/format.h>
#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "analysis/figures/figure.hpp"
#include "analysis/regression/history.hpp"
#include "analysis/regression/tracked_figures.hpp"
#include "analysis/tables/table.hpp"
#include "cli/command.hpp"
#include "cli/console.hpp"
#include "framework/storage/hdf5.hpp"
#include "framework/storage/result_file.hpp"
#include "framework/storage/staged_file.hpp"
#include "framework/storage/work_folder.hpp"
#include "framework/support/input_error.hpp"
#include "framework/support/text_file.hpp"

namespace seekbench::cli {
namespace {

constexpr std::size_t kLargestHistoryBytes = std::size_t{256} << 20U;

std::vector<TrackedFigure> figures_to_add(const std::string& path, const Arguments& arguments) {
  std::vector<TrackedFigure> figures =
      hdf5::Object::is_hdf5(path)
          ? tracked_figures(ResultFile(path))
          : tracked_figures(read_timings(path), arguments.optional_text("--baseline"));
  if (figures.empty()) throw InputError(fmt::format("'{}' holds no measurement", printable(path)));
  for (TrackedFigure& figure : figures) {
    figure.commit = arguments.optional_text("--commit").value_or(figure.commit);
    if (figure.commit.empty())
      throw InputError("--commit: is needed for timings, which do not name theirs");
  }
  return figures;
}

std::vector<TrackedFigure> read_history(const std::string& path, bool may_be_new) {
  if (may_be_new && !std::filesystem::exists(path)) return {};
  try {
    return parse_history(read_text_file(path, kLargestHistoryBytes));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", printable(path), error.what()));
  }
}

void add_to_history(const std::string& path, const Arguments& arguments) {
  check_destination(path, true);
  const WorkFolder lock(path);
  std::vector<TrackedFigure> history = read_history(path, true);
  for (const std::string& file : arguments.all("--add")) {
    for (const TrackedFigure& figure : figures_to_add(file, arguments)) {
      const auto same = std::ranges::find_if(history, [&](const TrackedFigure& old) {
        return old.commit == figure.commit && old.series == figure.series;
      });
      if (same == history.end()) {
        history.push_back(figure);
      } else if ((arguments.has("--force") && arguments.has("--commit")) ||
                 history_line(*same) == history_line(figure)) {
        *same = figure;
      } else {
        throw InputError(
            fmt::format("the history has '{}' at commit '{}' already; pass another --commit, or "
                        "name it and pass --force to replace it",
                        excerpt(figure.series), excerpt(figure.commit)));
      }
    }
  }
  std::string text;
  for (const TrackedFigure& figure : history) text += history_line(figure);
  write_whole_file(path, text, true);
}

void draw_history(const Figure& chart, const std::filesystem::path& output) {
  const ScratchFolder scratch;
  write_whole_file(scratch.path() / (chart.name + ".csv"), chart.csv(), false);
  write_whole_file(scratch.path() / (chart.name + ".gp"), chart.script(), false);
  const std::string format = output.extension().string().substr(1);
  if (!run_gnuplot(scratch.path(), chart.name, format))
    throw std::runtime_error(
        "the chart was not drawn: install gnuplot (apt-get install gnuplot-nox)");
  write_whole_file(output, read_whole_file(scratch.path() / (chart.name + "." + format)), true);
}

ExitStatus track_history(const Arguments& arguments) {
  const std::string path = arguments.text("HISTORY");
  const double threshold = arguments.share("--threshold").value_or(0.05);
  const std::optional<std::string> chart = arguments.optional_text("--chart");
  if (chart && !chart->ends_with(".svg") && !chart->ends_with(".pdf"))
    throw InputError("--chart: the name must end in .svg or .pdf");
  if (chart) check_destination(*chart, arguments.has("--force"));
  if (arguments.has("--add")) add_to_history(path, arguments);

  const std::vector<TrackedFigure> history = read_history(path, false);
  if (history.empty())
    throw InputError(fmt::format("'{}' is empty; fill it with --add", printable(path)));
  const Table steps = history_steps(history, threshold);
  print_result((steps.rows.empty() ? "" : table_text(steps)) + steps.caption + "\n");
  if (chart) draw_history(history_chart(history, threshold), *chart);
  return kDone;
}

}  // namespace

Command history_command() {
  return {
      "history",
      "Keep figures by commit, and list and draw their steps",
      {{"HISTORY", "FILE", "The history, in JSON Lines; --add creates it", true},
       {"--add", "FILE", "A result file or Google Benchmark's JSON to append; may be repeated",
        false, true},
       {"--commit", "ID", "The commit to file it under (seekbench's own, for a result file)"},
       {"--baseline", "NAME", "The benchmark that times are divided by (one named baseline...)"},
       {"--threshold", "X", "The least change that is a step (5%)"},
       {"--chart", "FILE", "Draw the history as .svg or .pdf"},
       {"--force", "", "Replace the chart, and figures that the named --commit already has"}},
      {"history history.jsonl --add comparison.h5 --commit 1a2b3c4",
       "history history.jsonl --chart history.svg"},
      track_history};
}

}  // namespace seekbench::cli
