// Blocks as AVX2 or AVX-512 machine code, by Xbyak, for the System V calling convention.

#include <stdexcept>

#include "framework/codegen/module.hpp"

#if defined(__x86_64__) && !defined(_WIN32)

#define XBYAK_NO_OP_NAMES
#include <xbyak/xbyak.h>

#include <bit>
#include <map>

#include "framework/codegen/patch.hpp"
#include "framework/codegen/registers.hpp"
#include "framework/codegen/schedule.hpp"
#include "framework/expression/apply_rows.hpp"

namespace seekbench::codegen {
namespace {

using Xbyak::Operand;
using Xbyak::Xmm;

// Writable until seal(), and only then executable.
class X86Code final : Xbyak::CodeGenerator, Registers::Mover {
 public:
  explicit X86Code(std::size_t vector_lanes)
      : CodeGenerator(Xbyak::DEFAULT_MAX_CODE_SIZE, Xbyak::AutoGrow),
        lanes_(vector_lanes),
        is_wide_(vector_lanes == 8),
        spare_(is_wide_ ? 31 : 15) {}

  void add(const Block& block, std::size_t row_length) {
    align(32);
    starts_.push_back(getSize());
    const std::vector<Instruction> code = schedule(block, row_length, lanes_, spare_);
    // A call's four operands and the saved registers come first in the scratch area.
    registers_.emplace(code, spare_, lanes_, (4 + spare_) * lanes_, static_cast<Mover&>(*this));
    for (std::uint32_t i = 0; i < code.size(); ++i) {
      registers_->begin(i);
      registers_->end(write(code[i], i));
    }
    vzeroupper();
    ret();
    for (Detour& detour : detours_) {
      L(detour.start);
      call_out(detour.call);
      jmp(detour.end, T_NEAR);
    }
    detours_.clear();
    scratch_ = std::max(scratch_, registers_->scratch());
    registers_.reset();
  }

  Module seal() {
    readyRE();
    Module module{.routines = {}, .scratch = scratch_, .memory = {}};
    for (const std::size_t start : starts_) {
      const auto entry = reinterpret_cast<std::uintptr_t>(getCode() + start);
      module.routines.push_back(
          {reinterpret_cast<decltype(Routine::entry)>(entry), constants_.data()});
    }
    return module;
  }

 private:
  // An operand: in a register, or else in memory.
  struct Source {
    std::optional<int> reg;
    Address address{};
  };
  struct Call {
    Code code;
    Op op;
    std::vector<Source> operands;
    std::vector<int> saved;
    int result;
  };
  // The rare way round a patch, kept out of the straight line.
  struct Detour {
    Xbyak::Label start;
    Xbyak::Label end;
    Call call;
  };

  [[nodiscard]] Xmm vec(int reg) const {
    return is_wide_ ? Xmm(Operand::ZMM, reg) : Xmm(Operand::YMM, reg);
  }
  [[nodiscard]] std::array<Xbyak::Reg64, kAreas> areas() const {
    return {rdi, rsi, rdx, rcx, r8, r9};
  }
  [[nodiscard]] Xbyak::RegExp at(Address address) const {
    return areas()[address.area] + sizeof(double) * address.offset;
  }
  [[nodiscard]] Address scratch_vector(std::size_t k) const {
    return {static_cast<std::uint32_t>(k * lanes_), kScratchArea};
  }

  Address constant(double number) {
    const auto [entry, added] =
        constant_offsets_.try_emplace(std::bit_cast<std::uint64_t>(number), constants_.size());
    if (added) constants_.push_back(number);
    return {entry->second, kConstantArea, true};
  }

  void load(int reg, Address from) override {
    if (!from.is_shared) return vmovapd(vec(reg), ptr[at(from)]);
    vbroadcastsd(is_wide_ ? Xbyak::Zmm(reg) : Xbyak::Ymm(reg), ptr[at(from)]);
  }
  void store(int reg, Address to) override { vmovapd(ptr[at(to)], vec(reg)); }
  void copy(int reg, const Source& from) {
    if (!from.reg) return load(reg, from.address);
    if (*from.reg != reg) vmovapd(vec(reg), vec(*from.reg));
  }

  [[nodiscard]] Source source(std::uint32_t value) const {
    const std::optional<int> reg = registers_->find(value);
    return {reg, reg ? Address() : registers_->home(value)};
  }

  // For the one operand that an instruction may read from memory. Loads are as scarce as
  // arithmetic, so a value that is soon needed again takes a register that is free.
  Source loose_source(std::uint32_t value) {
    constexpr std::size_t kSoon = 24;
    const Source found = source(value);
    const bool must_broadcast = found.address.is_shared && !is_wide_;
    const bool is_worth_keeping = !found.address.is_shared &&
                                  registers_->wait_for(value).value_or(kSoon) < kSoon &&
                                  registers_->has_vacancy();
    return must_broadcast || is_worth_keeping ? Source{registers_->fetch(value)} : found;
  }

  template <typename Write>
  void with(const Source& from, Write write_with) {
    if (from.reg) return write_with(vec(*from.reg));
    write_with(from.address.is_shared ? ptr_b[at(from.address)] : ptr[at(from.address)]);
  }

  // Returns the result's register.
  std::optional<int> write(const Instruction& instruction, std::uint32_t value) {
    const auto& [code, op, in, place, number] = instruction;
    const Address address{place.row, place.pointer, code == Code::kLoadShared};
    if (code == Code::kStore) {
      store(registers_->fetch(in[0]), address);
      if (!registers_->has_home(in[0])) registers_->set_home(in[0], address);
      return std::nullopt;
    }
    if (code == Code::kLibrary || code == Code::kPatch) return write_call(instruction);
    switch (operand_count(code)) {
      case 0:
        registers_->set_home(value, code == Code::kConstant ? constant(number) : address);
        return std::nullopt;
      case 1:
        return write_unary(instruction);
      case 2:
        return write_binary(code, in[0], in[1]);
      case 3:
        return write_multiply_add(code, in[0], in[1], in[2]);
      default:
        return write_choice(instruction);
    }
  }

  // clang-format off
  int write_unary(const Instruction& instruction) {
    const Xmm a = vec(registers_->fetch(instruction.in[0]));
    const int result = registers_->claim(true);
    const Xmm out = vec(result);
    const auto places = static_cast<std::uint8_t>(instruction.number);
    constexpr std::uint8_t kToNearest = 8;
    switch (instruction.code) {
      case Code::kSqrt: vsqrtpd(out, a); break;
      case Code::kRound: is_wide_ ? vrndscalepd(out, a, kToNearest) : vroundpd(out, a, kToNearest); break;
      case Code::kShiftLeft: vpsllq(out, a, places); break;
      case Code::kShiftRight: vpsrlq(out, a, places); break;
      default: copy(result, {a.getIdx()});
    }
    return result;
  }

  int write_binary(Code code, std::uint32_t first, std::uint32_t second) {
    if (is_commutative(code) && !registers_->find(first) &&
        (registers_->find(second) || registers_->wait_for(second))) std::swap(first, second);
    const Xmm a = vec(registers_->fetch(first));
    const Source other = loose_source(second);
    const int result = registers_->claim(true);
    const Xmm out = vec(result);
    with(other, [&](const Operand& b) {
      switch (code) {
        case Code::kAdd: return vaddpd(out, a, b);
        case Code::kSub: return vsubpd(out, a, b);
        case Code::kMul: return vmulpd(out, a, b);
        case Code::kDiv: return vdivpd(out, a, b);
        case Code::kMin: return vminpd(out, a, b);
        case Code::kMax: return vmaxpd(out, a, b);
        case Code::kAnd: return vandpd(out, a, b);
        case Code::kOr: return vorpd(out, a, b);
        case Code::kXor: return vxorpd(out, a, b);
        case Code::kAddBits: return vpaddq(out, a, b);
        default: return vpsubq(out, a, b);
      }
    });
    return result;
  }
  // clang-format on

  // The instruction overwrites an operand, and may read one of the others from memory.
  int write_multiply_add(Code code, std::uint32_t a, std::uint32_t b, std::uint32_t c) {
    using Form = void (CodeGenerator::*)(const Xmm&, const Xmm&, const Operand&);
    // out = out loose + fixed, out = fixed out + loose, out = fixed loose + out
    static constexpr std::array<std::array<Form, 3>, 3> kForms{
        {{&CodeGenerator::vfmadd132pd, &CodeGenerator::vfmadd213pd, &CodeGenerator::vfmadd231pd},
         {&CodeGenerator::vfmsub132pd, &CodeGenerator::vfmsub213pd, &CodeGenerator::vfmsub231pd},
         {&CodeGenerator::vfnmadd132pd, &CodeGenerator::vfnmadd213pd,
          &CodeGenerator::vfnmadd231pd}}};
    const auto cost_to_overwrite = [&](std::uint32_t value) {
      const bool is_last = !registers_->wait_for(value);
      if (registers_->find(value)) return is_last ? 0 : 3;
      return is_last || registers_->home(value).is_shared ? 1 : 2;
    };
    const auto cost_to_fix = [&](std::uint32_t value) {
      if (registers_->find(value)) return 0;
      return registers_->wait_for(value) ? 1 : 2;
    };
    if (cost_to_overwrite(b) < cost_to_overwrite(a)) std::swap(a, b);
    const bool accumulates = cost_to_overwrite(c) <= cost_to_overwrite(a);
    if (accumulates) std::swap(a, c);
    const bool fixes_factor = cost_to_fix(b) <= cost_to_fix(c);
    const Xmm fixed = vec(registers_->fetch(fixes_factor ? b : c));
    const Source loose = loose_source(fixes_factor ? c : b);
    const int result = cost_to_overwrite(a) == 0 ? registers_->fetch(a) : registers_->claim(false);
    copy(result, source(a));
    const auto& forms = kForms[static_cast<int>(code) - static_cast<int>(Code::kMulAdd)];
    const Form form = forms[accumulates ? 2 : fixes_factor ? 1 : 0];
    with(loose, [&](const Operand& operand) { (this->*form)(vec(result), fixed, operand); });
    return result;
  }

  int write_choice(const Instruction& instruction) {
    const std::uint8_t test = instruction.code == Code::kIfLess ? 0x11 : 0;  // false for a NaN
    const Xmm a = vec(registers_->fetch(instruction.in[0]));
    with(loose_source(instruction.in[1]), [&](const Operand& b) {
      is_wide_ ? vcmppd(k1, a, b, test) : vcmppd(vec(spare_), a, b, test);
    });
    const Xmm otherwise = vec(registers_->fetch(instruction.in[3]));
    const Source chosen = loose_source(instruction.in[2]);
    const int result = registers_->claim(true);
    with(chosen, [&](const Operand& then) {
      is_wide_ ? vblendmpd(vec(result) | k1, otherwise, then)
               : vblendvpd(vec(result), otherwise, then, vec(spare_));
    });
    return result;
  }

  int write_call(const Instruction& instruction) {
    const bool patches = instruction.code == Code::kPatch;
    const std::uint32_t usual = instruction.in[2];
    if (patches) {  // the exponent's top bit is set from 2 up
      const Xmm size = vec(registers_->fetch(instruction.in[3]));
      if (is_wide_) {
        vptestmq(k1, size, ptr_b[at(constant(2))]);
        kortestw(k1, k1);
      } else {
        load(spare_, constant(2));
        vptest(size, vec(spare_));
      }
    }
    const bool in_place = patches && !registers_->wait_for(usual);
    const int result = in_place ? registers_->fetch(usual) : registers_->claim(false);
    Call call{instruction.code, instruction.op, {}, registers_->occupied(), result};
    for (const std::uint32_t operand : instruction.operands())
      call.operands.push_back(source(operand));
    if (!patches) {
      call_out(call);
      return result;
    }
    copy(result, source(usual));
    Detour& detour = detours_.emplace_back();
    detour.call = std::move(call);
    jnz(detour.start, T_NEAR);
    L(detour.end);
    return result;
  }

  void call_out(const Call& c) {
    for (std::size_t k = 0; k < c.operands.size(); ++k) {
      copy(spare_, c.operands[k]);
      store(spare_, scratch_vector(k));
    }
    for (const int reg : c.saved) store(reg, scratch_vector(4 + reg));
    const auto pointers = areas();
    for (const Xbyak::Reg64& pointer : pointers) push(pointer);
    push(rax);  // aligns the stack
    mov(rax, pointers[kScratchArea]);
    std::size_t operand = 0;
    for (const Xbyak::Reg64& row : {rdx, rcx, r8, r9})
      lea(row, ptr[rax + sizeof(double) * scratch_vector(operand++).offset]);
    mov(edi, static_cast<std::uint32_t>(c.op));
    mov(esi, static_cast<std::uint32_t>(lanes_));
    mov(rax, c.code == Code::kPatch ? reinterpret_cast<std::uintptr_t>(&patch_lanes)
                                    : reinterpret_cast<std::uintptr_t>(&apply_to_rows));
    vzeroupper();
    call(rax);
    pop(rax);
    for (auto pointer = pointers.rbegin(); pointer != pointers.rend(); ++pointer) pop(*pointer);
    for (const int reg : c.saved) load(reg, scratch_vector(4 + reg));
    load(c.result, scratch_vector(2));
  }

  std::size_t lanes_;
  bool is_wide_;
  int spare_;  // the last register, which is not handed out
  std::optional<Registers> registers_;
  std::list<Detour> detours_;
  std::vector<std::size_t> starts_;
  std::vector<double> constants_;
  std::map<std::uint64_t, std::uint32_t> constant_offsets_;
  std::size_t scratch_ = 0;
};

}  // namespace

Module compile(std::span<const Block> blocks, std::size_t row_length, std::size_t vector_lanes) {
  const auto code = std::make_shared<X86Code>(vector_lanes);
  for (const Block& block : blocks) code->add(block, row_length);
  Module module = code->seal();
  module.memory = code;
  return module;
}

bool can_compile() try {
  const Block nothing{{}, 4};
  compile({&nothing, 1}, 4, 4);
  return true;
} catch (const Xbyak::Error&) {
  return false;
}

}  // namespace seekbench::codegen

#else

namespace seekbench::codegen {

Module compile(std::span<const Block> /*blocks*/, std::size_t /*row_length*/,
               std::size_t /*vector_lanes*/) {
  throw std::logic_error("there is no code generator for this CPU");
}

bool can_compile() { return false; }

}  // namespace seekbench::codegen

#endif
