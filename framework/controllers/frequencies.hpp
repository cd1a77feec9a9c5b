#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace seekbench {

// Multipliers that turn one omega into n, starting at 1 and below 2, with no resonance of order 4
// or less.
std::vector<double> frequency_ratios(std::size_t n);

// The lowest-order resonance among the frequencies, such as "omega_2 = 2 omega_1". Orders 2 and 3
// count within 1% of the lowest frequency involved, and order 4 within 0.1%.
std::optional<std::string> find_resonance(std::span<const double> omega);

}  // namespace seekbench
