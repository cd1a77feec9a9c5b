#pragma once

#include <rapidcheck.h>

#include <iostream>

namespace seekbench::testing {

// Tries a RapidCheck property on 300 cases from a fixed seed.
template <typename Property>
bool holds(Property property) {
  rc::detail::TestParams parameters;
  parameters.seed = 1;
  parameters.maxSuccess = 300;
  const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata(), parameters);
  if (result.template is<rc::detail::SuccessResult>()) return true;
  rc::detail::printResultMessage(result, std::cerr);
  return false;
}

}  // namespace seekbench::testing
