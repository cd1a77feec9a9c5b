#include <cstdlib>
#include <cstring>
#include <utility>

#include "framework/codegen/listing.hpp"
#include "framework/codegen/module.hpp"
#include "framework/codegen/patch.hpp"
#include "framework/expression/apply_rows.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "framework/codegen/interpreter.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace seekbench::codegen::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;
using Vec = hn::Vec<Tag>;
constexpr std::size_t kVectorLanes = hn::MaxLanes(Tag());

HWY_INLINE auto bits(Vec v) { return hn::BitCast(hn::RebindToUnsigned<Tag>(), v); }
HWY_INLINE Vec number(decltype(bits(Vec())) v) { return hn::BitCast(Tag(), v); }

using Areas = std::array<double*, kAreas>;

// Runs a listing on kVectors vectors of each row, which stay in registers from line to line.
template <std::size_t kVectors>
class Sweep {
 public:
  static constexpr std::size_t kLanes = kVectors * kVectorLanes;

  // clang-format off
  static HWY_NOINLINE HWY_FLATTEN HWY_ATTR void run(const Line* line, const Areas& whole, std::size_t first_lane) {
    Areas areas = whole;
    for (std::size_t k = 0; k < kPointers; ++k) areas[k] += areas[k] != nullptr ? first_lane : 0;
    Row row{};  // which leaves NEON's vectors unset
    each([&](auto k) HWY_ATTR { row[k] = hn::Zero(Tag()); });
    // row = f(row, b, c, d). Loads of operands that f ignores are optimised away.
    const auto map = [&](auto f) HWY_ATTR {
      const double* b = at(areas, line->in[0]);
      const double* c = at(areas, line->in[1]);
      const double* d = at(areas, line->in[2]);
      each([&](auto k) HWY_ATTR { row[k] = f(row[k], load(b, k), load(c, k), load(d, k)); });
    };
    const auto fuse = [&](auto f) HWY_ATTR {
      if (line->adds_product) return map([&](Vec c, Vec b, Vec a, Vec) HWY_ATTR { return f(a, b, c); });
      map([&](Vec a, Vec b, Vec c, Vec) HWY_ATTR { return f(a, b, c); });
    };
    for (;; ++line) {
      while (line->code == Code::kMulAdd) {  // most lines are, and this is easier to predict
        fuse([](Vec a, Vec b, Vec c) HWY_ATTR { return hn::MulAdd(a, b, c); });
        ++line;
      }
      const int shift = line->shift;
      switch (line->code) {
        case Code::kLoad: map([](Vec, Vec b, Vec, Vec) HWY_ATTR { return b; }); break;
        case Code::kLoadShared: each([&](auto k) HWY_ATTR { row[k] = hn::Set(Tag(), *at(whole, line->in[0])); }); break;
        case Code::kStore: write(row, at(areas, line->in[0])); break;
        case Code::kSqrt: map([](Vec a, Vec, Vec, Vec) HWY_ATTR { return hn::Sqrt(a); }); break;
        case Code::kRound: map([](Vec a, Vec, Vec, Vec) HWY_ATTR { return hn::Round(a); }); break;
        case Code::kShiftLeft: map([=](Vec a, Vec, Vec, Vec) HWY_ATTR { return number(hn::ShiftLeftSame(bits(a), shift)); }); break;
        case Code::kShiftRight: map([=](Vec a, Vec, Vec, Vec) HWY_ATTR { return number(hn::ShiftRightSame(bits(a), shift)); }); break;
        case Code::kAdd: map([](Vec a, Vec b, Vec, Vec) HWY_ATTR { return a + b; }); break;
        case Code::kSub: map([](Vec a, Vec b, Vec, Vec) HWY_ATTR { return a - b; }); break;
        case Code::kMul: map([](Vec a, Vec b, Vec, Vec) HWY_ATTR { return a * b; }); break;
        case Code::kDiv: map([](Vec a, Vec b, Vec, Vec) HWY_ATTR { return a / b; }); break;
        case Code::kMin: map([](Vec a, Vec b, Vec, Vec) HWY_ATTR { return hn::IfThenElse(a < b, a, b); }); break;
        case Code::kMax: map([](Vec a, Vec b, Vec, Vec) HWY_ATTR { return hn::IfThenElse(a > b, a, b); }); break;
        case Code::kAnd: map([](Vec a, Vec b, Vec, Vec) HWY_ATTR { return hn::And(a, b); }); break;
        case Code::kOr: map([](Vec a, Vec b, Vec, Vec) HWY_ATTR { return hn::Or(a, b); }); break;
        case Code::kXor: map([](Vec a, Vec b, Vec, Vec) HWY_ATTR { return hn::Xor(a, b); }); break;
        case Code::kAddBits: map([](Vec a, Vec b, Vec, Vec) HWY_ATTR { return number(bits(a) + bits(b)); }); break;
        case Code::kSubBits: map([](Vec a, Vec b, Vec, Vec) HWY_ATTR { return number(bits(a) - bits(b)); }); break;
        case Code::kMulSub: fuse([](Vec a, Vec b, Vec c) HWY_ATTR { return hn::MulSub(a, b, c); }); break;
        case Code::kNegMulAdd: fuse([](Vec a, Vec b, Vec c) HWY_ATTR { return hn::NegMulAdd(a, b, c); }); break;
        case Code::kIfLess: map([](Vec a, Vec b, Vec c, Vec d) HWY_ATTR { return hn::IfThenElse(a < b, c, d); }); break;
        case Code::kIfEqual: map([](Vec a, Vec b, Vec c, Vec d) HWY_ATTR { return hn::IfThenElse(a == b, c, d); }); break;
        case Code::kLibrary: case Code::kPatch: {
          alignas(64) std::array<double, kLanes> a;
          alignas(64) std::array<double, kLanes> out;
          write(row, a.data());
          call_out(*line, areas, a.data(), out.data());
          each([&](auto k) HWY_ATTR { row[k] = load(out.data(), k); });
          break;
        }
        default: return;
      }
    }
  }
  // clang-format on

 private:
  using Row = std::array<Vec, kVectors>;

  static HWY_INLINE double* at(const Areas& areas, Address address) {
    return areas[address.area] + address.offset;
  }
  static HWY_INLINE HWY_ATTR Vec load(const double* row, std::size_t k) {
    return hn::Load(Tag(), row + k * kVectorLanes);
  }
  // With constant indices from the start, or the compiler keeps the accumulator in memory.
  template <typename Function>
  static HWY_INLINE HWY_ATTR void each(Function f) {
    [&]<std::size_t... k>(std::index_sequence<k...>) HWY_ATTR {
      (f(std::integral_constant<std::size_t, k>()), ...);
    }
    (std::make_index_sequence<kVectors>());
  }
  static HWY_INLINE HWY_ATTR void write(const Row& row, double* to) {
    each([&](auto k) HWY_ATTR { hn::Store(row[k], Tag(), to + k * kVectorLanes); });
  }

  static HWY_NOINLINE HWY_ATTR void call_out(const Line& line, const Areas& areas, const double* a,
                                             double* out) {
    const double* b = at(areas, line.in[0]);
    if (line.code == Code::kLibrary) return apply_to_rows(line.op, kLanes, a, b, out);
    const double* d = at(areas, line.in[2]);
    std::memcpy(out, at(areas, line.in[1]), kLanes * sizeof(double));
    Vec any = hn::Zero(Tag());
    each([&](auto k) HWY_ATTR { any = hn::Or(any, load(d, k)); });
    // The exponent's top bit is set from 2 up.
    if (!hn::AllTrue(Tag(), hn::And(any, hn::Set(Tag(), 2)) == hn::Zero(Tag())))
      patch_lanes(line.op, kLanes, a, b, out, d);
  }
};

void run_listing(double* first, double* second, double* third, double* fourth, double* scratch,
                 const void* data) {
  using Wide = Sweep<kVectorLanes == 8 ? 4 : 8>;
  const auto& listing = *static_cast<const Listing*>(data);
  auto* constants = const_cast<double*>(reinterpret_cast<const double*>(listing.constants.data()));
  const Areas areas{first, second, third, fourth, scratch, constants};
  std::size_t lane = 0;
  for (; lane + Wide::kLanes <= listing.lanes; lane += Wide::kLanes)
    Wide::run(listing.lines.data(), areas, lane);
  for (; lane < listing.lanes; lane += kVectorLanes)
    Sweep<1>::run(listing.lines.data(), areas, lane);
}

Routine routine_here(const Listing& listing) { return {run_listing, &listing}; }

Machine machine_here() {
  const bool is_wide_x86 = HWY_ARCH_X86_64 && HWY_TARGET <= HWY_AVX2;
  const bool is_neon = HWY_ARCH_ARM_A64 && HWY_TARGET != HWY_EMU128 && HWY_TARGET != HWY_SCALAR;
  return {hwy::TargetName(HWY_TARGET), kVectorLanes, is_wide_x86 || is_neon, is_wide_x86};
}

}  // namespace seekbench::codegen::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace seekbench::codegen {

HWY_EXPORT(routine_here);
HWY_EXPORT(machine_here);

Machine this_machine() {
  static const bool may_compile = std::getenv("SEEKBENCH_INTERPRET") == nullptr && can_compile();
  Machine machine = HWY_DYNAMIC_DISPATCH(machine_here)();
  machine.compiles = machine.compiles && may_compile;
  return machine;
}

Module interpret(std::span<const Block> blocks, std::size_t row_length) {
  const auto listings = std::make_shared<std::vector<Listing>>();
  for (const Block& block : blocks) listings->emplace_back(block, row_length);
  Module module{.routines = {}, .memory = listings};
  for (const Listing& listing : *listings) {
    module.routines.push_back(HWY_DYNAMIC_DISPATCH(routine_here)(listing));
    module.scratch = std::max(module.scratch, listing.scratch);
  }
  return module;
}

}  // namespace seekbench::codegen
#endif
