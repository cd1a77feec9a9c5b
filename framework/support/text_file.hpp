#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace seekbench {

// How to read bytes that have no byte-order mark and are not UTF-8.
enum class Fallback { kRefuse, kWindows1252 };

// UTF-8 with "\n" line ends, from UTF-8, UTF-16 or UTF-32 with or without a byte-order mark.
// Throws InputError, with the line, for bytes that are none of these.
std::string decode_text(std::string_view bytes, Fallback fallback = Fallback::kRefuse);

// Reads and decodes a file or pipe. Stops reading as soon as it passes `most_bytes`.
std::string read_text_file(const std::string& path, std::size_t most_bytes,
                           Fallback fallback = Fallback::kRefuse);

}  // namespace seekbench
