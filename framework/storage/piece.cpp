#include "framework/storage/piece.hpp"

#include <array>
#include <boost/crc.hpp>
#include <cstring>

namespace seekbench {
namespace {

struct PieceHeader {
  std::uint64_t campaign;
  std::uint64_t target_length;  // the text follows, and then the records
};

std::uint32_t checksum(std::string_view bytes) {
  boost::crc_32_type crc;
  crc.process_bytes(bytes.data(), bytes.size());
  return crc.checksum();
}

template <typename Item>
void append_raw(std::string& bytes, const Item* items, std::size_t count) {
  bytes.append(reinterpret_cast<const char*>(items), count * sizeof(Item));
}

}  // namespace

void append_record(Records& records, std::uint64_t scenario, std::size_t part,
                   std::span<const double> values) {
  records.insert(records.end(), {static_cast<double>(scenario), static_cast<double>(part)});
  records.insert(records.end(), values.begin(), values.end());
}

void for_each_record(
    const Records& records, const RowLayout& layout,
    const std::function<void(std::uint64_t, std::size_t, std::span<const double>)>& visit) {
  for (std::size_t at = 0; at < records.size();) {
    const auto part = static_cast<std::size_t>(records[at + 1]);
    visit(static_cast<std::uint64_t>(records[at]), part,
          std::span(records).subspan(at + 2, layout.width(part)));
    at += 2 + layout.width(part);
  }
}

std::string piece_bytes(const Piece& piece, std::uint64_t campaign) {
  const PieceHeader header{campaign, piece.simd_target.size()};
  std::string bytes;
  append_raw(bytes, &header, 1);
  bytes += piece.simd_target;
  append_raw(bytes, piece.records.data(), piece.records.size());
  const std::uint32_t sum = checksum(bytes);
  append_raw(bytes, &sum, 1);
  return bytes;
}

std::optional<Piece> parse_piece(std::string_view bytes, std::uint64_t campaign) {
  PieceHeader header{};
  std::uint32_t sum = 0;
  if (bytes.size() <= sizeof header + sizeof sum) return std::nullopt;
  const std::string_view body = bytes.substr(0, bytes.size() - sizeof sum);
  std::memcpy(&header, body.data(), sizeof header);
  std::memcpy(&sum, bytes.data() + body.size(), sizeof sum);
  if (sum != checksum(body) || header.campaign != campaign) return std::nullopt;
  const std::string_view records = body.substr(sizeof header + header.target_length);
  Piece piece{std::string(body.substr(sizeof header, header.target_length)),
              Records(records.size() / sizeof(double))};
  std::memcpy(piece.records.data(), records.data(), piece.records.size() * sizeof(double));
  return piece;
}

}  // namespace seekbench
