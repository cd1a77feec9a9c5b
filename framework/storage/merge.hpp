#pragma once

#include <functional>
#include <string>

#include "framework/support/text.hpp"

namespace seekbench {

// Joins the shards of one campaign, given in any order. Throws InputError, naming the files, for a
// gap, an overlap, or a part of another experiment or of other numerics.
void merge_parts(const Names& paths, const std::string& output, bool replace,
                 const std::function<void(double)>& on_progress);

}  // namespace seekbench
