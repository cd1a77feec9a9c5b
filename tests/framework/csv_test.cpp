#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <string>

#include "framework/signals/csv_series.hpp"
#include "tests/properties.hpp"
#include "tests/support.hpp"

namespace seekbench::testing {

TEST_CASE("any table of numbers is read back, however it is written") {
  CHECK(holds([] {
    const char delimiter = *rc::gen::element(';', '\t', '|', ',');
    const char decimal = delimiter == ',' ? '.' : *rc::gen::element('.', ',');
    const auto written = [&](double value) {
      std::string cell = fmt::format("{:.4f}", value);
      std::ranges::replace(cell, '.', decimal);
      return cell;
    };
    std::string text =
        *rc::gen::element<std::string>("", "A title\n\n", fmt::format("t{}v\n", delimiter));
    Series expected;
    for (int row = *rc::gen::inRange(2, 30); row > 0; --row) {
      expected.times.push_back((expected.times.empty() ? -3 : expected.times.back()) +
                               *rc::gen::inRange(1, 9) / 8.0);
      expected.values.push_back(*rc::gen::inRange(-100'000, 100'000) / 16.0);
      text += written(expected.times.back()) + delimiter + written(expected.values.back());
      text += *rc::gen::element<std::string>("\n", "\n\n", " \n");
    }
    const Series found = read_series(text, {});
    RC_ASSERT(found.times == expected.times && found.values == expected.values);
  }));
}

TEST_CASE("any text gives a rising, finite series or a refusal") {
  CHECK(holds([] {
    const auto pieces = *rc::gen::container<Names>(
        rc::gen::element<std::string>("0", "1", "25", "1e308", ",", ";", ".", "\t", " ", "\n", "\n",
                                      "\"", "-", ":", "t", "#", "1/2/24", "12:30"));
    try {
      const Series series = read_series(join(pieces, ""), {});
      RC_ASSERT(std::ranges::adjacent_find(series.times, std::greater_equal()) ==
                series.times.end());
      RC_ASSERT(
          std::ranges::all_of(series.values, [](double value) { return std::isfinite(value); }));
    } catch (const InputError& error) {
      RC_ASSERT(!std::string(error.what()).empty());
    }
  }));
}

TEST_CASE("a faulty first row is refused, not taken for a title") {
  for (const std::string cell : {"", "NaN", "#N/A", "0?"}) {
    CHECK(refuses([&] { read_series("t,v\n" + cell + ",1\n2,2\n3,3\n", {}); }, "line 2"));
  }
}

TEST_CASE("an experiment without a folder reads no file") {
  const std::string rest = R"("horizon": 1, "signals": {"s": {"file": "log.csv"}})";
  CHECK(refuses_experiment(experiment_text(typed_problem("x1^2"), kClassical, rest),
                           "cannot be read from here"));
}

}  // namespace seekbench::testing
