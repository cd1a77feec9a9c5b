#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "framework/metrics/batch.hpp"

namespace seekbench {

// Finished parts of rows, one after another: the scenario's number, the part's, then its values.
using Records = std::vector<double>;

void append_record(Records& records, std::uint64_t scenario, std::size_t part,
                   std::span<const double> values);

// Calls visit(scenario, part, values) for each.
void for_each_record(
    const Records& records, const RowLayout& layout,
    const std::function<void(std::uint64_t, std::size_t, std::span<const double>)>& visit);

// What is saved at one time.
struct Piece {
  std::string simd_target;
  Records records;
};

// `campaign` is a hash that ties the piece to its experiment and numerics. A checksum ends it.
std::string piece_bytes(const Piece& piece, std::uint64_t campaign);

// Nothing if the bytes are damaged, or of another campaign.
std::optional<Piece> parse_piece(std::string_view bytes, std::uint64_t campaign);

}  // namespace seekbench
