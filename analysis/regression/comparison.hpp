#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "analysis/data/reading.hpp"
#include "analysis/statistics/intervals.hpp"
#include "framework/support/text.hpp"

namespace seekbench {

// From best to worst.
enum class Ruling : std::uint8_t { kImproved, kUnchanged, kInconclusive, kRegressed };

inline constexpr std::array<std::string_view, 4> kRulingNames{"improved", "unchanged",
                                                              "inconclusive", "regression"};

constexpr std::string_view name_of(Ruling ruling) {
  return kRulingNames.at(static_cast<std::size_t>(ruling));
}

// How one figure moved from the old file to the new.
struct Change {
  std::string subject;  // a controller or a benchmark
  std::string metric;
  double before = kNaN;
  double after = kNaN;
  Estimate loss = {};  // as a share; above 0 is worse
  double p = 1;
  double threshold = 0;
  double widest = kInfinity;  // a pass needs an interval that rules out this much loss
  std::string remark = {};
  Ruling ruling = Ruling::kInconclusive;
  Qualifier before_is = Qualifier::kNone;
  Qualifier after_is = Qualifier::kNone;
};

struct WorsenedRun {
  std::string controller;
  std::uint64_t scenario;
  Reading before;
  Reading after;
  std::string replay;
};

struct Comparison {
  std::string kind;  // "control" or "speed"
  Names notes = {};
  std::vector<Change> changes = {};
  std::vector<WorsenedRun> worst = {};

  // Adjusts every p by Holm's method, then rules on each change. A regression is significant and
  // beyond its threshold. What was not measured is inconclusive.
  void rule();

  [[nodiscard]] Ruling ruling() const;
};

// exp(x) - 1 of each end: a share from a logarithm.
Estimate share_from_log(const Estimate& logarithm);

}  // namespace seekbench
