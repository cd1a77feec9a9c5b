#pragma once

#include <memory>
#include <optional>
#include <string>

#include "framework/storage/result_file.hpp"

namespace seekbench {

// What a campaign that is under way, or was interrupted, has finished.
struct PartialResult {
  std::string label;
  std::unique_ptr<ResultFile> file;  // of the complete scenarios; null if there is none yet
};

// From a work folder, or from an output that has one and does not exist yet. Otherwise nothing.
std::optional<PartialResult> partial_result(const std::string& path);

}  // namespace seekbench
