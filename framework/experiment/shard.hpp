#pragma once

#include <fmt/format.h>
#include <cstdint>
#include <string>

namespace seekbench {

// One of `count` stretches of a campaign's scenarios. They are stretches, not every count-th
// scenario, so that each holds all cells of a grid.
struct Shard {
  std::uint64_t index = 0;
  std::uint64_t count = 1;

  [[nodiscard]] std::uint64_t first(std::uint64_t scenarios) const {
    return index * scenarios / count;
  }
  [[nodiscard]] std::uint64_t end(std::uint64_t scenarios) const {
    return (index + 1) * scenarios / count;
  }

  // "2/8", or empty for the whole.
  [[nodiscard]] std::string text() const {
    return count == 1 ? "" : fmt::format("{}/{}", index, count);
  }
};

}  // namespace seekbench
