#pragma once

#include "framework/forecast/assessment.hpp"

// What is allowed but probably not meant.
namespace seekbench {

Names find_warnings(const Experiment& experiment, const SampleAssessment& sample);
Names scenario_warnings(const Experiment& experiment, const Scenario& scenario);

// For a controller whose frequency ratio reaches zero in `count` of `of` scenarios.
std::string reversal_warning(const std::string& controller, std::size_t count, std::size_t of);

}  // namespace seekbench
