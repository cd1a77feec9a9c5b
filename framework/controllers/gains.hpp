#pragma once

#include <string>
#include "framework/controllers/controller.hpp"

namespace seekbench {

// One value for all inputs, or a list.
Exprs read_gains(const Field& field, const std::string& name, std::size_t inputs,
                 NumberReader& reader, Range range = Range::kPositive);

// Fills the controller's omega from a list, or from one value that is spread over the inputs.
void read_frequencies(const Field& field, std::size_t inputs, Controller& controller,
                      NumberReader& reader);

// A number of the controller's, which is also kept among its settings.
Expr read_setting(const Field& field, const std::string& key, Range range, Controller& controller,
                  NumberReader& reader);

// Reads any "sample_time" and "read", unless that is done.
void read_sampling(const Field& field, Controller& controller, NumberReader& reader);

}  // namespace seekbench
