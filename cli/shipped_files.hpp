#pragma once

#include <span>
#include <string_view>

namespace seekbench::cli {

struct ShippedFile {
  std::string_view path;  // within experiments/
  std::string_view text;
};

// The studies and their data, built into the command.
std::span<const ShippedFile> shipped_files();

}  // namespace seekbench::cli
