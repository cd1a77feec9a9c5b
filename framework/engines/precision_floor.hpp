#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "framework/engines/agreement.hpp"

namespace seekbench {

// How many intervals two passes agree on, but for rounding.
std::size_t agreed_intervals(const Run& run, const std::vector<Gap>& gaps);

// For a run that converged until double precision ran out: the finer trace, with precision_end set
// and upper bounds in place of the errors from then on. Nothing for any other run.
// `is_final` says that finer passes would agree no longer than these.
std::optional<Trace> censored_at_floor(const Run& run, const Trace& coarse, const Trace& fine,
                                       const std::vector<Gap>& gaps, bool is_final);

}  // namespace seekbench
