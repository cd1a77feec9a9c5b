#pragma once

#include <cstdint>

#include "framework/codegen/block.hpp"

namespace seekbench::codegen {

// After a block's own pointers come these.
enum Area : std::uint8_t { kScratchArea = kPointers, kConstantArea, kAreas };

// Where a value is in memory while a block runs.
struct Address {
  std::uint32_t offset = 0;  // in doubles
  std::uint8_t area = kConstantArea;
  bool is_shared = false;  // one number serves all lanes
};

}  // namespace seekbench::codegen
