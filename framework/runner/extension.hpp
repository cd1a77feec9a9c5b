#pragma once

#include <functional>

#include "framework/experiment/experiment.hpp"
#include "framework/storage/journal.hpp"
#include "framework/storage/result_file.hpp"

namespace seekbench {

// Throws InputError unless the result holds the first scenarios of the experiment, as this build
// would make them.
void check_extension(const ResultFile& result, const Experiment& experiment);

// Saves the result's runs in the journal, where they are not yet.
void carry_over(const ResultFile& result, Journal& journal,
                const std::function<void(double)>& on_progress);

}  // namespace seekbench
