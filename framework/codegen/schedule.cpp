#include "framework/codegen/schedule.hpp"

#include <algorithm>
#include <list>

namespace seekbench::codegen {
namespace {

constexpr int kLookAhead = 200;

// In issue slots, of which a cycle has two.
// clang-format off
std::size_t latency(Code code) {
  switch (code) {
    case Code::kDiv: case Code::kSqrt: return 40;
    case Code::kRound: return 16;
    case Code::kStore: case Code::kCopy: case Code::kPatch: case Code::kLibrary: return 0;
    case Code::kShiftLeft: case Code::kShiftRight: case Code::kAnd: case Code::kOr: case Code::kXor:
    case Code::kAddBits: case Code::kSubBits: return 2;
    default: return 8;
  }
}
// clang-format on

class Scheduler {
 public:
  Scheduler(const std::vector<Instruction>& code, std::size_t vectors, std::size_t most_live)
      : code_(code),
        vectors_(vectors),
        most_live_(most_live),
        ready_(code.size()),
        uses_(code.size()) {
    for (std::uint32_t i = 0; i < code.size(); ++i) {
      for (const std::uint32_t operand : code[i].operands()) ++uses_[operand];
      if (is_leaf(i)) {
        order_.push_back(i);
      } else {
        waiting_.push_back(i);
        ready_[i] = kNever;
      }
    }
  }

  std::vector<std::uint32_t> order() && {
    while (!waiting_.empty()) {
      const auto next = pick();
      issue(*next);
      waiting_.erase(next);
    }
    return std::move(order_);
  }

 private:
  static constexpr std::size_t kNever = SIZE_MAX;

  [[nodiscard]] bool is_leaf(std::uint32_t i) const { return code_[i].operands().empty(); }

  [[nodiscard]] std::size_t start_of(std::uint32_t i) const {
    std::size_t start = now_;
    for (const std::uint32_t operand : code_[i].operands())
      start = std::max(start, ready_[operand]);
    return start;
  }

  [[nodiscard]] bool takes_a_register(std::uint32_t i) const {
    const auto in = code_[i].operands();
    return code_[i].code != Code::kStore && std::ranges::none_of(in, [&](std::uint32_t operand) {
             return !is_leaf(operand) && uses_[operand] == std::ranges::count(in, operand);
           });
  }

  // The first that can start soonest. A store never passes a copy, which may read its row.
  std::list<std::uint32_t>::iterator pick() {
    auto best = waiting_.begin();
    std::size_t soonest = start_of(*best);
    bool copy_waits = false;
    auto candidate = best;
    for (int k = 0; k < kLookAhead && soonest > now_; ++k) {
      copy_waits = copy_waits || code_[*candidate].code == Code::kCopy;
      if (++candidate == waiting_.end()) break;
      const std::size_t start = start_of(*candidate);
      if (start >= soonest || (copy_waits && code_[*candidate].code == Code::kStore)) continue;
      if (live_ >= most_live_ && takes_a_register(*candidate)) continue;
      best = candidate;
      soonest = start;
    }
    return best;
  }

  void issue(std::uint32_t i) {
    const Code code = code_[i].code;
    now_ = start_of(i);
    ready_[i] = now_ + latency(code);
    if (code != Code::kStore && code != Code::kCopy) now_ += vectors_;
    if (code != Code::kStore) ++live_;
    for (const std::uint32_t operand : code_[i].operands()) {
      if (--uses_[operand] == 0 && !is_leaf(operand)) --live_;
    }
    order_.push_back(i);
  }

  const std::vector<Instruction>& code_;
  std::size_t vectors_;
  std::size_t most_live_;
  std::vector<std::size_t> ready_;
  std::vector<std::ptrdiff_t> uses_;
  std::list<std::uint32_t> waiting_;
  std::vector<std::uint32_t> order_;
  std::size_t now_ = 0;
  std::size_t live_ = 0;
};

}  // namespace

std::vector<Instruction> schedule(const Block& block, std::size_t row_length,
                                  std::size_t vector_lanes, std::size_t registers) {
  const std::size_t vectors = block.lanes / vector_lanes;
  const auto is_shared = [&](std::uint32_t i) {
    return block.code[i].code == Code::kConstant || block.code[i].code == Code::kLoadShared;
  };
  std::vector<Instruction> code;
  std::vector<std::uint32_t> first_copy(block.code.size());
  for (const std::uint32_t i : Scheduler(block.code, vectors, registers / vectors).order()) {
    first_copy[i] = static_cast<std::uint32_t>(code.size());
    for (std::uint32_t vector = 0; vector < (is_shared(i) ? 1 : vectors); ++vector) {
      Instruction& copy = code.emplace_back(block.code[i]);
      for (std::uint32_t& operand : copy.in)
        operand = first_copy[operand] + (is_shared(operand) ? 0 : vector);
      if (!is_shared(i))
        copy.place.row =
            static_cast<std::uint32_t>(copy.place.row * row_length + vector * vector_lanes);
    }
  }
  return code;
}

}  // namespace seekbench::codegen
