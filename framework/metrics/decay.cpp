#include "framework/metrics/decay.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "framework/support/numbers.hpp"

namespace seekbench {

std::size_t windows_before(double precision_end, double horizon, std::size_t windows) {
  if (std::isnan(precision_end)) return windows;
  const double share = std::clamp(precision_end / horizon, 0.0, 1.0);
  return static_cast<std::size_t>(share * static_cast<double>(windows) + 1e-9);
}

LineFit fit_resolved_decay(std::span<const double> rms, std::size_t resolved,
                           const std::function<double(std::size_t)>& clock) {
  constexpr std::size_t kFewestWindows = 4;
  if (resolved < kFewestWindows) return {kNaN, kNaN, kNaN};
  std::vector<double> x;
  std::vector<double> y;
  for (std::size_t window = resolved / 2; window < resolved; ++window) {
    x.push_back(clock(window));
    y.push_back(std::log(rms[window]));
  }
  return fit_line(x, y);
}

}  // namespace seekbench
