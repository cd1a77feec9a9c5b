#pragma once

#include <stdexcept>

namespace seekbench {

// Input that the user must mend. The message gives the place, the value and the rule.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace seekbench
