#pragma once

#include <memory>

#include "framework/runner/link.hpp"

namespace seekbench {

// Null unless the process is one of several that an MPI launcher started. Only then is MPI loaded.
// Throws InputError if this build has none.
std::unique_ptr<Link> join_parallel_job();

}  // namespace seekbench
