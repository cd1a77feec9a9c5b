#pragma once

#include <cstdint>
#include <string_view>

namespace seekbench {

// Counter-based random numbers (Philox 4x64-10), keyed by a seed and a purpose. A number depends
// on its counters alone, never on what was drawn before, and is the same on every platform.
class RandomStream {
 public:
  RandomStream(std::uint64_t seed, std::string_view purpose);

  [[nodiscard]] std::uint64_t bits(std::uint64_t i, std::uint64_t j = 0, std::uint64_t k = 0) const;

  // Uniform strictly between 0 and 1.
  [[nodiscard]] double uniform(std::uint64_t i, std::uint64_t j = 0) const;

  // Where a random permutation of 0..size-1 takes `index`; `variant` picks the permutation.
  [[nodiscard]] std::uint64_t shuffled(std::uint64_t index, std::uint64_t size,
                                       std::uint64_t variant) const;

 private:
  std::uint64_t seed_;
  std::uint64_t purpose_;
};

// The top 52 bits as a number strictly between 0 and 1.
inline double to_unit(std::uint64_t bits) {
  return (static_cast<double>(bits >> 12U) + 0.5) * 0x1p-52;
}

double normal_quantile(double probability);

}  // namespace seekbench
