#include "framework/codegen/registers.hpp"

#include <algorithm>

namespace seekbench::codegen {

Registers::Registers(const std::vector<Instruction>& code, int count, std::size_t vector_lanes,
                     std::size_t first_scratch, Mover& mover)
    : code_(code),
      vector_lanes_(vector_lanes),
      mover_(mover),
      holder_(count, kNone),
      register_(code.size(), -1),
      homes_(code.size()),
      next_use_(code.size(), kNone),
      use_after_(code.size()),
      scratch_(first_scratch) {
  for (auto i = static_cast<std::uint32_t>(code.size()); i-- > 0;) {
    std::ranges::transform(code[i].operands(), use_after_[i].begin(),
                           [&](std::uint32_t operand) { return next_use_[operand]; });
    for (const std::uint32_t operand : code[i].operands()) next_use_[operand] = i;
  }
}

std::optional<int> Registers::find(std::uint32_t value) const {
  return register_[value] < 0 ? std::nullopt : std::optional(register_[value]);
}

std::optional<std::size_t> Registers::wait_for(std::uint32_t value) const {
  if (next_use_[value] == kNone) return std::nullopt;
  return next_use_[value] - now_;
}

bool Registers::has_vacancy() const { return std::ranges::find(holder_, kNone) != holder_.end(); }

std::vector<int> Registers::occupied() const {
  std::vector<int> found;
  for (const std::uint32_t value : holder_) {
    if (value != kNone) found.push_back(register_[value]);
  }
  return found;
}

bool Registers::is_operand(std::uint32_t value) const {
  return std::ranges::count(code_[now_].operands(), value) > 0;
}

void Registers::begin(std::uint32_t instruction) {
  now_ = instruction;
  const auto operands = code_[now_].operands();
  for (std::size_t k = 0; k < operands.size(); ++k) next_use_[operands[k]] = use_after_[now_][k];
}

int Registers::fetch(std::uint32_t value) {
  if (register_[value] >= 0) return register_[value];
  const int reg = claim(false);
  mover_.load(reg, home(value));
  holder_[reg] = value;
  return register_[value] = reg;
}

int Registers::claim(bool may_overwrite) {
  for (const std::uint32_t operand : code_[now_].operands()) {
    if (may_overwrite && next_use_[operand] == kNone && register_[operand] >= 0)
      return register_[operand];
  }
  const auto vacant = std::ranges::find(holder_, kNone);
  return vacant != holder_.end() ? static_cast<int>(vacant - holder_.begin()) : evict();
}

int Registers::evict() {
  // Saving a value costs as much as reading it again, so one with a home goes sooner.
  const auto gain = [&](std::uint32_t value) -> std::size_t {
    return is_operand(value) ? 0
                             : (next_use_[value] - now_) * std::size_t{has_home(value) ? 4U : 1U};
  };
  const std::uint32_t value = *std::ranges::max_element(holder_, {}, gain);
  const int reg = register_[value];
  if (!has_home(value)) {
    if (vacant_scratch_.empty()) {
      vacant_scratch_.push_back({static_cast<std::uint32_t>(scratch_), kScratchArea});
      scratch_ += vector_lanes_;
    }
    homes_[value] = vacant_scratch_.back();
    vacant_scratch_.pop_back();
    mover_.store(reg, home(value));
  }
  register_[value] = -1;
  holder_[reg] = kNone;
  return reg;
}

void Registers::release(std::uint32_t value) {
  if (register_[value] >= 0) holder_[register_[value]] = kNone;
  if (has_home(value) && home(value).area == kScratchArea) vacant_scratch_.push_back(home(value));
  register_[value] = -1;
  homes_[value].reset();
}

void Registers::end(std::optional<int> result) {
  for (const std::uint32_t operand : code_[now_].operands()) {
    if (next_use_[operand] == kNone) release(operand);
  }
  if (!result) return;
  holder_[*result] = now_;
  register_[now_] = *result;
}

}  // namespace seekbench::codegen
