#include "framework/storage/merge.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <system_error>
#include <vector>

#include "framework/config/differences.hpp"
#include "framework/experiment/shard.hpp"
#include "framework/metrics/batch.hpp"
#include "framework/storage/provenance.hpp"
#include "framework/storage/result_file.hpp"
#include "framework/storage/result_writer.hpp"
#include "framework/storage/staged_file.hpp"
#include "framework/storage/work_folder.hpp"
#include "framework/support/input_error.hpp"

namespace seekbench {
namespace {

// What is kept of a part, so that thousands of files need not be open at once.
struct Part {
  std::string path;
  std::uint64_t first;
  std::uint64_t end;
  Attributes provenance;
};

Part describe_part(const ResultFile& file, const ResultFile& model) {
  const Names differences = differing_keys(model.experiment().json, file.experiment().json);
  if (!differences.empty()) {
    throw InputError(
        fmt::format("'{}' is a part of another experiment than '{}': they differ in {}",
                    printable(file.path()), printable(model.path()), join(differences)));
  }
  if (file.attribute("numerics") != model.attribute("numerics")) {
    throw InputError(fmt::format("'{}' was made with other numerics ({}) than '{}' ({})",
                                 printable(file.path()), excerpt(file.attribute("numerics")),
                                 printable(model.path()), excerpt(model.attribute("numerics"))));
  }
  const std::vector<std::uint64_t>& indices = file.indices();
  if (indices.empty() || std::ranges::adjacent_find(
                             indices, [](auto a, auto b) { return b != a + 1; }) != indices.end()) {
    throw InputError(
        fmt::format("'{}' is damaged: its scenarios are not in a row", printable(file.path())));
  }
  Part part{file.path(), indices.front(), indices.back() + 1, provenance()};
  for (auto& [name, text] : part.provenance) text = file.attribute(name);
  return part;
}

// "scenarios 10 to 19 (shard 1/4)", if the model's way of splitting has such shards.
std::string stretch_text(std::uint64_t first, std::uint64_t end, const ResultFile& model) {
  const std::string shard = model.attribute("shard");
  const std::uint64_t scenarios = model.experiment().scenarios;
  const std::uint64_t count = std::min<std::uint64_t>(
      std::strtoull(shard.substr(shard.find('/') + 1).c_str(), nullptr, 10), scenarios);
  Names shards;
  for (Shard one{0, count}; one.index < count; ++one.index) {
    if (one.first(scenarios) < end && one.end(scenarios) > first) shards.push_back(one.text());
  }
  return fmt::format("scenarios {} to {}{}", first, end - 1,
                     shards.empty() ? "" : " (shard " + excerpt(join(shards)) + ")");
}

void refuse_gaps_and_overlaps(const std::vector<Part>& parts, const ResultFile& model) {
  Names faults;
  const Part* reaching = nullptr;
  const auto reached = [&] { return reaching != nullptr ? reaching->end : 0; };
  for (const Part& part : parts) {
    if (part.first > reached())
      faults.push_back(stretch_text(reached(), part.first, model) + " are missing");
    if (part.first < reached()) {
      faults.push_back(fmt::format("'{}' and '{}' overlap in {}", printable(reaching->path),
                                   printable(part.path),
                                   stretch_text(part.first, std::min(part.end, reached()), model)));
    }
    if (part.end > reached()) reaching = &part;
  }
  const std::uint64_t scenarios = model.experiment().scenarios;
  if (reached() < scenarios)
    faults.push_back(stretch_text(reached(), scenarios, model) + " are missing");
  if (!faults.empty()) throw InputError(join(faults, "; "));
}

// An attribute on which the parts differ is given for each stretch of scenarios.
Attributes joint_provenance(const std::vector<Part>& parts) {
  Attributes joint = parts[0].provenance;
  for (std::size_t k = 0; k < joint.size(); ++k) {
    Names stretches;
    for (std::size_t i = 0; i < parts.size(); ++i) {
      const std::string& text = parts[i].provenance[k].second;
      if (i == 0 || text != parts[i - 1].provenance[k].second)
        stretches.push_back(fmt::format("from scenario {}: {}", parts[i].first, text));
    }
    if (stretches.size() > 1) joint[k].second = join(stretches, "; ");
  }
  return joint;
}

}  // namespace

void merge_parts(const Names& paths, const std::string& output, bool replace,
                 const std::function<void(double)>& on_progress) {
  check_destination(output, replace);
  const ResultFile model(paths.at(0));
  std::vector<Part> parts;
  for (const std::string& path : paths) {
    std::error_code error;
    if (std::filesystem::equivalent(path, output, error))
      throw InputError(
          fmt::format("the output is the part '{}' itself; choose another name", printable(path)));
    parts.push_back(describe_part(ResultFile(path), model));
    on_progress(0);
  }
  std::ranges::stable_sort(parts, {}, &Part::first);
  refuse_gaps_and_overlaps(parts, model);

  const Experiment& experiment = model.experiment();
  const WorkFolder folder(output);
  StagedFile staged(output, replace, folder.path());
  ResultWriter writer(staged.path(), experiment, experiment.scenarios, joint_provenance(parts));
  for (const Part& part : parts) {
    ResultFile(part.path).for_each_batch([&](const Batch& batch) {
      writer.append(batch);
      on_progress(static_cast<double>(batch.rows()) / static_cast<double>(experiment.scenarios));
    });
  }
  writer.finish();
  staged.publish();
}

}  // namespace seekbench
