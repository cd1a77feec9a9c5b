#include "framework/codegen/listing.hpp"

#include <algorithm>
#include <optional>
#include <utility>

namespace seekbench::codegen {
namespace {

constexpr auto kRowLength = static_cast<std::uint32_t>(sizeof(ConstantRow) / sizeof(double));

// An instruction, with its first operand the one that the accumulator holds if that is possible.
struct Link {
  Instruction instruction;
  bool is_chained = false;
  bool adds_product = false;

  Link(const Instruction& from, std::optional<std::uint32_t> held) : instruction(from) {
    auto& in = instruction.in;
    const bool multiplies = operand_count(from.code) == 3;
    if (in[1] == held && (multiplies || is_commutative(from.code))) std::swap(in[0], in[1]);
    adds_product = multiplies && in[0] != held && in[2] == held;
    if (adds_product) std::swap(in[0], in[2]);
    is_chained = in[0] == held;
  }

  [[nodiscard]] bool is_in_memory() const {
    return instruction.code == Code::kConstant || instruction.code == Code::kLoad;
  }
  [[nodiscard]] std::span<const std::uint32_t> read_from_memory() const {
    return instruction.operands().subspan(is_chained && !instruction.operands().empty() ? 1 : 0);
  }
};

}  // namespace

Listing::Listing(const Block& block, std::size_t row_length) : lanes(block.lanes) {
  std::vector<Link> links;
  std::vector<std::size_t> last_read(block.code.size(), 0);
  std::optional<std::uint32_t> held;
  for (std::uint32_t i = 0; i < block.code.size(); ++i) {
    const Link& link = links.emplace_back(block.code[i], held);
    for (const std::uint32_t operand : link.read_from_memory()) last_read[operand] = i;
    if (!link.is_in_memory())
      held = link.instruction.code == Code::kStore ? link.instruction.in[0] : i;
  }

  std::vector<Address> homes(links.size());
  std::vector<Address> vacant;
  for (std::size_t i = 0; i < links.size(); ++i) {
    const auto& [code, op, in, place, number] = links[i].instruction;
    const bool is_shared = code == Code::kLoadShared;
    homes[i] = {static_cast<std::uint32_t>(place.row * (is_shared ? 1 : row_length)),
                place.pointer};
    if (code == Code::kConstant) {
      homes[i] = {static_cast<std::uint32_t>(constants.size()) * kRowLength, kConstantArea};
      constants.emplace_back().fill(number);
    }
    if (links[i].is_in_memory()) continue;

    if (!is_shared && !links[i].is_chained)
      lines.push_back({.code = Code::kLoad, .in = {homes[in[0]]}});
    if (is_shared || code == Code::kStore) {
      lines.push_back({.code = code, .in = {homes[i]}});
    } else if (code != Code::kCopy) {
      lines.push_back({code, op, static_cast<std::uint8_t>(number), links[i].adds_product});
      for (std::size_t k = 1; k < operand_count(code); ++k) lines.back().in[k - 1] = homes[in[k]];
    }
    for (const std::uint32_t operand : links[i].read_from_memory()) {
      if (last_read[operand] != i || homes[operand].area != kScratchArea) continue;
      vacant.push_back(homes[operand]);
      last_read[operand] = 0;
    }
    if (last_read[i] == 0) continue;
    if (vacant.empty()) {
      vacant.push_back({static_cast<std::uint32_t>(scratch), kScratchArea});
      scratch += kRowLength;
    }
    homes[i] = vacant.back();
    vacant.pop_back();
    lines.push_back({.code = Code::kStore, .in = {homes[i]}});
  }
  lines.push_back({Code::kConstant});
}

}  // namespace seekbench::codegen
