#pragma once

// What a problem measures beside its cost, and how its runs are scored.

#include <cstdint>
#include <string>

#include "framework/config/number_reader.hpp"

namespace seekbench {

struct Problem;

// A measurement that a law reads by name.
struct Output {
  std::string name;
  Value value;
  Exprs noise;  // by item
};

// A number stored for each run, from a formula's course over it.
struct OwnMetric {
  enum class Kind : std::uint8_t { kMax, kMin, kMean, kIntegral, kFinal };

  std::string name;
  std::string description;
  Kind kind;
  Expr formula;
  bool higher_is_better = false;
};

// Reads "error", "outputs" and "metrics" into a problem that has its imperfections.
void read_scoring(const Field& field, Vocabulary vocabulary, Problem& problem,
                  NumberReader& reader);

}  // namespace seekbench
