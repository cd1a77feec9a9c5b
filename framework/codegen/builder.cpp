#include "framework/codegen/builder.hpp"

#include <cassert>

namespace seekbench::codegen {
namespace {

std::uint64_t joined(std::uint64_t high, std::uint32_t low) { return high << 32 | low; }
std::uint64_t key_of(Place place) { return joined(place.pointer, place.row); }

}  // namespace

Lanes Builder::intern(const Instruction& instruction) {
  const auto& [code, op, in, place, number] = instruction;
  const Key key{joined(static_cast<std::uint64_t>(code) << 16 | static_cast<unsigned>(op) << 8, 0) |
                    key_of(place),
                joined(in[0], in[1]), joined(in[2], in[3]), std::bit_cast<std::uint64_t>(number)};
  const auto [entry, added] = known_.try_emplace(key, code_.size());
  if (added) code_.push_back(instruction);
  return {this, entry->second};
}

Lanes Builder::load(Place place) {
  const auto stored = last_store_.find(key_of(place));
  if (stored != last_store_.end()) return {this, code_[stored->second].in[0]};
  return intern({.code = Code::kLoad, .place = place});
}

void Builder::store(Lanes value, Place place) {
  last_store_[key_of(place)] = static_cast<std::uint32_t>(code_.size());
  code_.push_back({.code = Code::kStore, .in = {value.id}, .place = place});
}

Lanes Builder::make(Instruction instruction, std::initializer_list<Lanes> operands) {
  assert(operands.size() == operand_count(instruction.code));
  std::uint32_t* in = instruction.in.data();
  for (const Lanes operand : operands) *in++ = operand.id;
  return intern(instruction);
}

Block Builder::finish(std::size_t lanes) const {
  std::vector<bool> needed(code_.size());
  for (const auto& [place, store] : last_store_) needed[store] = true;
  for (std::size_t i = code_.size(); i-- > 0;) {
    if (!needed[i]) continue;
    for (const std::uint32_t operand : code_[i].operands()) needed[operand] = true;
  }

  Block block{{}, lanes};
  std::vector<std::uint32_t> moved_to(code_.size());
  for (std::size_t i = 0; i < code_.size(); ++i) {
    if (!needed[i]) continue;
    Instruction instruction = code_[i];
    for (std::uint32_t& operand : instruction.in) operand = moved_to[operand];
    moved_to[i] = static_cast<std::uint32_t>(block.code.size());
    block.code.push_back(instruction);
    if (instruction.code == Code::kLoad && last_store_.contains(key_of(instruction.place)))
      block.code.push_back({.code = Code::kCopy, .in = {moved_to[i]++}});
  }
  return block;
}

}  // namespace seekbench::codegen
