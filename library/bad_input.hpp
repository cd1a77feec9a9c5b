#pragma once

#include <seekbench/seekbench.hpp>
#include "framework/support/input_error.hpp"

namespace seekbench {

// Does the work, and turns the framework's own refusals into the public kind.
template <typename Work>
auto with_public_errors(const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw BadInput(error.what());
  }
}

}  // namespace seekbench
