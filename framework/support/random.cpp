#include "framework/support/random.hpp"

#include <Random123/philox.h>

#include <algorithm>
#include <bit>
#include <boost/math/special_functions/erf.hpp>
#include <numbers>
#include "framework/support/text.hpp"

namespace seekbench {

RandomStream::RandomStream(std::uint64_t seed, std::string_view purpose)
    : seed_(seed), purpose_(stable_hash(purpose)) {}

std::uint64_t RandomStream::bits(std::uint64_t i, std::uint64_t j, std::uint64_t k) const {
  return r123::Philox4x64()({{i, j, k, 0}}, {{seed_, purpose_}})[0];
}

double RandomStream::uniform(std::uint64_t i, std::uint64_t j) const { return to_unit(bits(i, j)); }

// A Feistel network permutes a power-of-four range; repeating it until the image is below `size`
// permutes that part. No table is kept, so memory does not grow with the size.
std::uint64_t RandomStream::shuffled(std::uint64_t index, std::uint64_t size,
                                     std::uint64_t variant) const {
  constexpr std::uint64_t kRounds = 8;
  const auto half = std::max(2U, (static_cast<unsigned>(std::bit_width(size - 1)) + 1) / 2);
  const std::uint64_t mask = (std::uint64_t{1} << half) - 1;
  do {
    for (std::uint64_t round = 1; round <= kRounds; ++round) {
      const std::uint64_t low = index & mask;
      index = low << half | (((index >> half) + bits(low, variant, round)) & mask);
    }
  } while (index >= size);
  return index;
}

double normal_quantile(double probability) {
  // No promotion to long double, whose width differs between platforms.
  using Policy = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
  return -std::numbers::sqrt2 * boost::math::erfc_inv(2 * probability, Policy());
}

}  // namespace seekbench
