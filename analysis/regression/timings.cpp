#include "analysis/regression/timings.hpp"

#include <fmt/format.h>
#include <cmath>
#include <cstddef>
#include <map>
#include <nlohmann/json.hpp>
#include <string_view>

#include "framework/support/input_error.hpp"
#include "framework/support/text.hpp"
#include "framework/support/text_file.hpp"

namespace seekbench {
namespace {

constexpr std::size_t kLargestTimingsBytes = std::size_t{256} << 20U;

// Google Benchmark writes these words for numbers, although JSON has none.
std::string without_bare_words(std::string text) {
  for (const std::string word : {"\": NaN", "\": -NaN", "\": Infinity", "\": -Infinity"}) {
    for (std::size_t at = 0; (at = text.find(word, at)) != std::string::npos;)
      text.replace(at, word.size(), "\": null");
  }
  return text;
}

// A user's counter stands beside Google Benchmark's own keys and may have the name of one, but it
// is always a number.
bool is_set(const nlohmann::json& row, const char* key) {
  return row.contains(key) && row[key] == true;
}

bool is_complexity_fit(const nlohmann::json& row) {
  if (!row.contains("run_type"))
    return !row.contains("real_time") && (row.contains("big_o") || row.contains("rms"));
  return row.contains("aggregate_name") &&
         (row["aggregate_name"] == "BigO" || row["aggregate_name"] == "RMS");
}

struct Measurements {
  std::vector<double> logs;
  std::map<std::string, double> paired_logs;
  std::map<std::string, double> aggregates;
  double repetitions = 0;
  bool failed = false;

  void add(const nlohmann::json& row) {
    static const std::map<std::string, double> kUnits{
        {"ns", 1e-9}, {"us", 1e-6}, {"ms", 1e-3}, {"s", 1}};
    failed = failed || is_set(row, "error_occurred") || is_set(row, "skipped");
    if (!row.contains("real_time") || !row["real_time"].is_number()) return;
    const double seconds = row["real_time"].get<double>() * kUnits.at(row.value("time_unit", "ns"));
    if (row.value("run_type", "iteration") == "aggregate") {
      aggregates[row.value("aggregate_name", "")] = seconds;
      repetitions = row.value("repetitions", 0.0);
    } else if (seconds > 0) {
      logs.push_back(std::log(seconds));
      if (row.contains("pair") && row["pair"].is_string()) paired_logs[row["pair"]] = logs.back();
    }
  }

  [[nodiscard]] Location location() const {
    if (failed) return {};
    if (!logs.empty() || !aggregates.contains("mean") || !(aggregates.at("mean") > 0))
      return trimmed_location(logs, kTrimmedShare);
    const double mean = aggregates.at("mean");
    if (!aggregates.contains("stddev") || repetitions < 2) return {std::log(mean)};
    return {std::log(mean), std::pow(aggregates.at("stddev") / mean, 2) / repetitions,
            repetitions - 1};
  }
};

std::vector<Timing> timings_in(const nlohmann::json& document) {
  std::vector<Timing> timings;
  std::map<std::string, Measurements> by_name;
  for (const nlohmann::json& row : document.at("benchmarks")) {
    const std::string name =
        row.at(row.contains("run_name") ? "run_name" : "name").get<std::string>();
    if (!is_complexity_fit(row)) by_name[name].add(row);
  }
  timings.reserve(by_name.size());
  for (const auto& [name, measurements] : by_name)
    timings.push_back({name, measurements.location(), measurements.paired_logs});
  return timings;
}

}  // namespace

std::vector<Timing> read_timings(const std::string& path) {
  try {
    return timings_in(
        nlohmann::json::parse(without_bare_words(read_text_file(path, kLargestTimingsBytes))));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", printable(path), error.what()));
  } catch (const std::exception& error) {
    const std::string_view cause = error.what();
    throw InputError(fmt::format(
        "'{}' is neither a result file nor Google Benchmark's JSON ({})", printable(path),
        excerpt(cause.substr(cause.find("] ") == std::string::npos ? 0 : cause.find("] ") + 2))));
  }
}

}  // namespace seekbench
