#pragma once

#include <cstddef>
#include <functional>
#include <span>

#include "framework/support/line_fit.hpp"

namespace seekbench {

// The windows that are resolved: all of them if `precision_end` is NaN.
std::size_t windows_before(double precision_end, double horizon, std::size_t windows);

// log(RMS error) against clock(window), over the last half of the resolved windows. NaN if there
// are fewer than four.
LineFit fit_resolved_decay(std::span<const double> rms, std::size_t resolved,
                           const std::function<double(std::size_t)>& clock);

}  // namespace seekbench
