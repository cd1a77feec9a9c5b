#pragma once

#include <optional>
#include "framework/config/field.hpp"
#include "framework/config/number_reader.hpp"
#include "framework/expression/graph.hpp"

namespace seekbench {

struct Bounds {
  Exprs low;
  Exprs high;

  [[nodiscard]] Expr clamp(std::size_t input, Expr value) const {
    return low.empty() ? value : call(Op::kMin, call(Op::kMax, value, low[input]), high[input]);
  }
};

struct Noise {
  Expr deviation;
  Expr interval;
  Expr key;                  // of the cost's
  bool independent = false;  // each value is held, where by default a spline joins them
  bool stated = false;       // which of the two it is

  // As a function of time alone.
  [[nodiscard]] Expr signal(Expr stream) const;
};

// What stands between an ideal controller and the cost. The theorems cover none of it.
struct Imperfections {
  Bounds bounds;  // empty for none
  std::optional<Expr> lag;
  std::optional<Expr> delay;
  std::optional<Noise> noise;
};

Names imperfection_keys();
Imperfections read_imperfections(const Field& problem, std::size_t inputs, NumberReader& reader);

}  // namespace seekbench
