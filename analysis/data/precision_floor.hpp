#pragma once

#include <cstddef>
#include <span>

// A run whose error became too small to resolve stores an upper bound from then on. Files of
// earlier releases hold rounding noise or NaN there; these recover what such a file still tells.
// `rms` is the run's error by window, of which the first `resolved` end before precision did.
namespace seekbench {

bool stores_bound(std::span<const double> rms, std::size_t resolved, double final_error);

// NaN if the error came back far above the level at which precision ran out: nothing vouches for
// the numbers of such a run.
double derived_bound(std::span<const double> rms, std::size_t resolved, double tolerance);

// The first window from which the crests of a sinusoidal dither are within the target.
std::size_t first_window_within(std::span<const double> rms, double target);

}  // namespace seekbench
