#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "framework/expression/interval.hpp"

namespace seekbench {

// What is known of a value over a span of time.
struct Bound {
  double value = 0;  // at the span's start
  Interval range;
  Interval slope;       // of its derivative by time
  double rounding = 0;  // in `value`
};

// The states over one step, each a polynomial of degree 8 in time.
class StatePath {
 public:
  static constexpr std::size_t kTerms = 8;
  using Row = std::array<double, kTerms>;
  // By node, what a sample there adds to each power of a state's slope, on a step from 0 to 1.
  using Rule = std::array<Row, kTerms>;
  static Rule rule_for_slopes(const Row& nodes);

  // The shares of a step, after its start, at which set_by_values() takes its samples.
  static const Row& value_nodes();

  explicit StatePath(std::size_t states) : first_(states), slopes_(states) {}

  void set_span(double start, double end) { span_ = {start, end}; }
  void set_by_slopes(std::size_t state, double first, const Row& slopes, const Rule& rule);
  void set_by_values(std::size_t state, double first, const Row& values);

  [[nodiscard]] std::size_t states() const { return first_.size(); }
  [[nodiscard]] Interval span() const { return span_; }
  [[nodiscard]] double value(std::size_t state, double time) const;
  [[nodiscard]] Bound bound(std::size_t state, Interval time) const;

 private:
  Interval span_;
  std::vector<double> first_;
  std::vector<Row> slopes_;  // in powers of the share of the step
};

}  // namespace seekbench
