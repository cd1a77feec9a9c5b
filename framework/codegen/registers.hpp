#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "framework/codegen/address.hpp"

namespace seekbench::codegen {

// Keeps a schedule's values in registers. When they run out, the value that is needed latest gives
// way (Belady's rule), and is saved unless memory has it already.
class Registers {
 public:
  class Mover {
   public:
    virtual ~Mover() = default;
    virtual void load(int reg, Address from) = 0;
    virtual void store(int reg, Address to) = 0;
  };

  // Saved values go to the scratch area, from `first_scratch` on.
  Registers(const std::vector<Instruction>& code, int count, std::size_t vector_lanes,
            std::size_t first_scratch, Mover& mover);

  // The register of a value, if it has one.
  [[nodiscard]] std::optional<int> find(std::uint32_t value) const;
  [[nodiscard]] Address home(std::uint32_t value) const { return homes_[value].value(); }
  [[nodiscard]] bool has_home(std::uint32_t value) const { return homes_[value].has_value(); }
  void set_home(std::uint32_t value, Address address) { homes_[value] = address; }
  // How many instructions lie between this one and the next that reads the value.
  [[nodiscard]] std::optional<std::size_t> wait_for(std::uint32_t value) const;
  [[nodiscard]] bool has_vacancy() const;
  [[nodiscard]] std::vector<int> occupied() const;
  [[nodiscard]] std::size_t scratch() const { return scratch_; }

  // For each instruction: begin it, fetch the operands that must be in registers, claim one for the
  // result, write the instruction, and end it.
  void begin(std::uint32_t instruction);
  int fetch(std::uint32_t value);
  // One that holds nothing, or with `may_overwrite` an operand that is read for the last time.
  int claim(bool may_overwrite);
  void end(std::optional<int> result);

 private:
  static constexpr std::uint32_t kNone = UINT32_MAX;

  [[nodiscard]] bool is_operand(std::uint32_t value) const;
  void release(std::uint32_t value);
  int evict();

  const std::vector<Instruction>& code_;
  std::size_t vector_lanes_;
  Mover& mover_;
  std::uint32_t now_ = 0;
  std::vector<std::uint32_t> holder_;                    // by register
  std::vector<int> register_;                            // by value; -1 for none
  std::vector<std::optional<Address>> homes_;            // by value
  std::vector<std::uint32_t> next_use_;                  // by value
  std::vector<std::array<std::uint32_t, 4>> use_after_;  // by instruction and operand
  std::vector<Address> vacant_scratch_;
  std::size_t scratch_;
};

}  // namespace seekbench::codegen
