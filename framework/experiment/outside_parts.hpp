#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "framework/experiment/experiment.hpp"

namespace seekbench {

// The problem's, and then those of the controllers given (none for all).
std::vector<std::shared_ptr<OutsidePart>> outside_parts(
    const Experiment& experiment, const std::vector<std::size_t>& controllers = {});

// Gives the experiment's outside parts their code, before it is run. Reading one never does.
void attach_code(const Experiment& experiment, const OutsideCodes& codes);
// The same, from an experiment that has the same parts.
void share_code(const Experiment& from, const Experiment& to);

// Why the controllers cannot be run, if any code is missing. The second form throws it.
std::optional<std::string> missing_code(const Experiment& experiment,
                                        const std::vector<std::size_t>& controllers = {});
void require_code(const Experiment& experiment, const std::vector<std::size_t>& controllers = {});

}  // namespace seekbench
