#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <string_view>

namespace seekbench {

// Of an assumption. The numbers are stored in result files and must not change.
enum class Standing : std::uint8_t { kBroken = 0, kMet = 1, kUnknown = 2 };

inline constexpr std::array<std::string_view, 3> kStandingNames{"no", "yes", "unknown"};

inline Standing joint_standing(const std::array<Standing, 3>& all) {
  for (const Standing worst : {Standing::kBroken, Standing::kUnknown}) {
    if (std::ranges::count(all, worst) > 0) return worst;
  }
  return Standing::kMet;
}

// An assumption's standing, with what was found if it is not met.
struct Evidence {
  Standing standing = Standing::kMet;
  std::string found = {};
};

// Where and for how long a scenario is examined.
struct Coverage {
  double start_time = 0;
  double horizon = 1;
  double radius = 1;  // from the optimum, of the region for kappa1 and kappa2
  double scale = 1;   // of the runs' motion, with the dither
  double reach = 1;   // from the optimum, of the search for a second minimiser
};

}  // namespace seekbench
