#include "framework/expression/enclosure.hpp"

#include <numbers>
#include <random>

#include "framework/expression/functions.hpp"
#include "framework/expression/switch_scan.hpp"
#include "tests/support.hpp"

namespace seekbench::testing {

TEST_CASE("intervals hold every function's values and slopes") {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> uniform(0, 1);
  for (const auto& [name, function] : expression_functions()) {
    Graph graph;
    const Expr t = graph.elapsed();
    if (!function.of_items) continue;
    const Expr f = function.of_items({t - 4, 2.5 - 0.4 * t, 0.1 * square(t)});
    const WatchedTape watched({call(Op::kSign, f), f}, Varies::kWithTime);
    Enclosure enclosure(watched, {});
    Evaluator exact(watched.tape, {});
    const auto value = [&](double time) {
      exact.set_time(time);
      return exact[1];
    };
    int misses = 0;
    int checks = 0;
    for (int trial = 0; trial < 300; ++trial) {
      const double start = 8 * uniform(random);
      const Interval span{start, start + 4 * std::pow(1e-3, uniform(random))};
      enclosure.read_branches(start, {});
      enclosure.enclose(span, nullptr);
      const std::span inner =
          std::span(enclosure.switches()).first(enclosure.switches().size() - 1);
      if (!std::ranges::all_of(inner, &Switch::stays) || std::isnan(value(start))) continue;
      const Bound bound = enclosure.switches().back().argument;
      const double time = start + span.width() * (0.01 + 0.99 * uniform(random));
      if (std::isnan(value(time))) continue;
      const double slope = (value(time) - value(start)) / (time - start);
      ++checks;
      if (!bound.range.widened(1e-12 * (1 + std::abs(value(time)))).holds(value(time))) ++misses;
      if (!bound.slope.widened(1e-9 * (1 + std::abs(slope))).holds(slope)) ++misses;
    }
    INFO(name);
    CHECK(checks > 20);
    CHECK(misses == 0);
  }
}

TEST_CASE("a scan finds the first of two close roots, and passes a near miss") {
  const auto scan = [](double level) {
    Graph graph;
    const Expr wave = call(Op::kSin, graph.elapsed());
    const WatchedTape watched({call(Op::kSign, wave - level)}, Varies::kWithTime);
    Enclosure enclosure(watched, {});
    enclosure.read_branches(0, {});
    return scan_for_switch(enclosure, nullptr, {0, 10}, 1e-13);
  };
  const Scan hit = scan(std::cos(1e-5));
  CHECK(hit.switches);
  CHECK(near(hit.end, std::numbers::pi / 2 - 1e-5, 0, 1e-9));
  const Scan miss = scan(1 + 1e-10);
  CHECK((!miss.switches && miss.end == 10));
}

TEST_CASE("a path by values or by slopes is the polynomial through them") {
  const auto x = [](double t) { return std::pow(t - 2.3, 8) - t; };
  StatePath path(2);
  path.set_span(2, 4);
  StatePath::Row values;
  StatePath::Row slopes;
  for (std::size_t j = 0; j < values.size(); ++j) {
    const double t = 2 + 2 * StatePath::value_nodes()[j];
    values[j] = x(t);
    slopes[j] = 8 * std::pow(t - 2.3, 7) - 1;
  }
  path.set_by_values(0, x(2), values);
  path.set_by_slopes(1, x(2), slopes, StatePath::rule_for_slopes(StatePath::value_nodes()));
  for (const std::size_t state : {0, 1}) {
    CHECK(near(path.value(state, 3.1), x(3.1), 1e-8));
    CHECK(path.bound(state, {2.5, 3.5}).range.holds(Interval{x(3.04), x(3.49)}));
  }
}

}  // namespace seekbench::testing
