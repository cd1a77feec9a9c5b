#include "framework/expression/op.hpp"

#include <Random123/philox.h>

#include <bit>
#include <boost/math/special_functions/lambert_w.hpp>

#include "framework/support/random.hpp"

namespace seekbench {

double keyed_normal(double key, double index) {
  if (!(std::abs(index) < 0x1p62)) return kNaN;
  const auto counter = static_cast<std::uint64_t>(std::llrint(index));
  const auto bits = r123::Philox2x64()({{counter, 0}}, {{std::bit_cast<std::uint64_t>(key)}});
  return normal_quantile(to_unit(bits[0]));
}

double lambert_w(double x) {
  if (!(x >= -1 / std::numbers::e)) return kNaN;
  namespace policies = boost::math::policies;
  using Policy = policies::policy<policies::domain_error<policies::ignore_error>,
                                  policies::overflow_error<policies::ignore_error>>;
  // In double, Boost's is off by up to five units of the last place.
  return static_cast<double>(boost::math::lambert_w0(static_cast<long double>(x), Policy()));
}

}  // namespace seekbench
