#include "framework/storage/partial_result.hpp"

#include <fmt/format.h>
#include <cstdint>
#include <filesystem>
#include <stdexcept>
#include <system_error>

#include "framework/storage/journal.hpp"
#include "framework/storage/result_writer.hpp"
#include "framework/storage/staged_file.hpp"
#include "framework/storage/work_folder.hpp"

namespace seekbench {

std::optional<PartialResult> partial_result(const std::string& path) {
  std::error_code error;
  const std::filesystem::path folder =
      std::filesystem::exists(path, error) ? std::filesystem::path(path) : WorkFolder::of(path);
  const std::optional<Manifest> manifest = Manifest::read(folder);
  if (!manifest && std::filesystem::exists(folder / "lock", error))
    return PartialResult{"This is a partial campaign: nothing is saved yet.", nullptr};
  if (!manifest) return std::nullopt;

  const Experiment experiment(manifest->experiment);
  const Journal journal(folder, experiment, *manifest, [](double /*work*/) {});
  const std::uint64_t rows = journal.complete_scenarios();
  PartialResult partial{fmt::format("This is a partial campaign: {} of {} runs are saved. Those "
                                    "that finish first are no random sample.",
                                    journal.saved_runs(), journal.all_runs()),
                        nullptr};
  if (rows == 0) return partial;

  const ScratchFolder scratch;
  const std::filesystem::path file = scratch.path() / "partial.h5";
  ResultWriter writer(file, experiment, rows, provenance());
  if (!journal.replay([&](const Batch& batch) { writer.append(batch); }))
    throw std::runtime_error("the saved work changed while it was read; try again");
  writer.finish();
  partial.file = std::make_unique<ResultFile>(file);
  return partial;
}

}  // namespace seekbench
