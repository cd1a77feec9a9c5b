#include "framework/storage/journal.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <string_view>
#include <system_error>
#include <utility>

#include "framework/storage/staged_file.hpp"
#include "framework/storage/work_folder.hpp"
#include "framework/support/input_error.hpp"

namespace seekbench {
namespace {

constexpr const char* kManifestName = "campaign.json";
constexpr const char* kPieceExtension = ".piece";

}  // namespace

std::optional<Manifest> Manifest::read(const std::filesystem::path& folder) {
  std::error_code error;
  if (!std::filesystem::exists(folder / kManifestName, error)) return std::nullopt;
  try {
    const Field root = Field::parse(read_whole_file(folder / kManifestName));
    const std::uint64_t count = root.at("shards").whole_number(1, UINT32_MAX);
    return Manifest{root.at("experiment").text(),
                    root.at("numerics").text(),
                    {root.at("shard").whole_number(0, count - 1), count}};
  } catch (const InputError&) {
    throw InputError(fmt::format(
        "'{}' is damaged; delete it, and the same command keeps the pieces that are its own",
        printable((folder / kManifestName).string())));
  }
}

std::string Manifest::json() const {
  return fmt::format(R"({{"numerics": {}, "shard": {}, "shards": {}, "experiment": {}}})",
                     json_quoted(numerics), shard.index, shard.count, json_quoted(experiment));
}

Journal::Journal(std::filesystem::path folder, const Experiment& experiment, Manifest manifest,
                 const std::function<void(double)>& on_progress)
    : folder_(std::move(folder)),
      layout_(experiment),
      manifest_(std::move(manifest)),
      campaign_(stable_hash(manifest_.json())),
      first_(manifest_.shard.first(experiment.scenarios)),
      end_(manifest_.shard.end(experiment.scenarios)),
      saved_((end_ - first_) * layout_.parts) {
  for (const std::filesystem::path& file : files_in(folder_, kPieceExtension)) {
    if (const std::optional<Piece> piece = parse_piece(read_whole_file(file), campaign_)) {
      enter(file, *piece);
    } else {
      damaged_.push_back(file);
    }
    on_progress(0);
  }
}

void Journal::enter(const std::filesystem::path& file, const Piece& piece) {
  Entry entry{file, end_, first_};
  for_each_record(piece.records, layout_, [&](std::uint64_t scenario, std::size_t part, auto) {
    if (part > 0 && !has(scenario, part)) ++saved_runs_;
    saved_[(scenario - first_) * layout_.parts + part] = true;
    entry.lowest = std::min(entry.lowest, scenario);
    entry.highest = std::max(entry.highest, scenario);
  });
  entries_.push_back(std::move(entry));
  targets_.insert(piece.simd_target);
}

bool Journal::is_complete(std::uint64_t scenario) const {
  for (std::size_t part = 0; part < layout_.parts; ++part) {
    if (!has(scenario, part)) return false;
  }
  return true;
}

std::uint64_t Journal::complete_scenarios() const {
  std::uint64_t count = 0;
  for (std::uint64_t scenario = first_; scenario < end_; ++scenario)
    count += is_complete(scenario) ? 1 : 0;
  return count;
}

void Journal::save(const Piece& piece) {
  if (piece.records.empty()) return;
  if (!std::filesystem::exists(folder_ / kManifestName))
    write_whole_file(folder_ / kManifestName, manifest_.json(), true);
  const std::string bytes = piece_bytes(piece, campaign_);
  // Named by its checksum too, so that it never takes the place of another.
  const std::filesystem::path file =
      folder_ / fmt::format("{:010.0f}-{:06}-{:016x}{}", piece.records[0], entries_.size(),
                            stable_hash(std::string_view(bytes).substr(bytes.size() - 4)),
                            kPieceExtension);
  write_whole_file(file, bytes, true);
  enter(file, piece);
}

bool Journal::fill(Batch& batch, const std::vector<std::uint64_t>& scenarios) const {
  batch.values.resize(scenarios.size() * batch.width);
  for (const Entry& entry : entries_) {
    if (entry.highest < scenarios.front() || entry.lowest > scenarios.back()) continue;
    const std::optional<Piece> piece = parse_piece(read_whole_file(entry.file), campaign_);
    if (!piece) return false;
    for_each_record(
        piece->records, layout_, [&](std::uint64_t scenario, std::size_t part, auto values) {
          const auto found = std::ranges::lower_bound(scenarios, scenario);
          if (found == scenarios.end() || *found != scenario) return;
          const auto row = static_cast<std::size_t>(found - scenarios.begin());
          std::ranges::copy(values, &batch.values[row * batch.width + layout_.offset(part)]);
        });
  }
  return true;
}

bool Journal::replay(const std::function<void(const Batch&)>& take) const {
  Batch batch{layout_.width(), {}};
  for (std::uint64_t next = first_; next < end_;) {
    std::vector<std::uint64_t> scenarios;
    for (; next < end_ && scenarios.size() < layout_.rows_at_once(); ++next) {
      if (is_complete(next)) scenarios.push_back(next);
    }
    if (scenarios.empty()) break;
    if (!fill(batch, scenarios)) return false;
    take(batch);
  }
  return true;
}

void Journal::erase(const std::filesystem::path& folder) {
  for (const std::filesystem::path& file : files_in(folder, kPieceExtension))
    std::filesystem::remove(file);
  std::filesystem::remove(folder / kManifestName);
}

}  // namespace seekbench
