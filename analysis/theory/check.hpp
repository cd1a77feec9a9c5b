#pragma once

#include <string>

#include "framework/forecast/assessment.hpp"
#include "framework/forecast/preflight.hpp"

namespace seekbench {

// What can be said of an experiment without simulating it.
struct Check {
  explicit Check(const Experiment& checked);

  const Experiment& experiment;
  SampleAssessment sample;
  WorkEstimate work;
  Names warnings;
};

// With several scenarios, a number is the median over them, and a condition has its share.
std::string check_text(const Check& check);
std::string check_json(const Check& check);

}  // namespace seekbench
