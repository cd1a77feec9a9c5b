#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "framework/support/numbers.hpp"

namespace seekbench {

// How a number stands to the truth.
enum class Qualifier : std::uint8_t {
  kNone,
  kBelow,     // the truth is this or less
  kAbove,     // the truth is this or more
  kInfinite,  // truly so; any other infinity stands for a failed run or a target not reached
};

// What is known of one metric in one run.
struct Reading {
  double value = kNaN;  // NaN if unknown; the worse infinity if the run failed
  Qualifier qualifier = Qualifier::kNone;
  double accuracy = 0;       // two readings this close cannot be told apart
  std::size_t original = 0;  // the row of the first run that this one repeats, or its own

  [[nodiscard]] bool failed() const {
    return std::isinf(value) && qualifier != Qualifier::kInfinite;
  }
};

using Readings = std::vector<Reading>;

}  // namespace seekbench
