#pragma once

#include <cstddef>
#include <nlohmann/json_fwd.hpp>
#include <string>

namespace seekbench {

using Json = nlohmann::ordered_json;

inline constexpr std::size_t kDeepestJson = 64;
inline constexpr std::size_t kMostJsonKeys = 10'000;

// Parses JSON that may have comments and trailing commas. Refuses duplicate keys and input past
// the limits above. Errors are InputError and give the line.
Json parse_json_text(std::string text);

}  // namespace seekbench
