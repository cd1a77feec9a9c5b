#pragma once

#include <bit>
#include <cstdint>
#include <initializer_list>
#include <map>
#include <utility>

#include "framework/codegen/block.hpp"

namespace seekbench::codegen {

class Builder;

// A value in every lane, as a block computes it: a handle into a Builder.
struct Lanes {
  Builder* builder = nullptr;
  std::uint32_t id = 0;

  [[nodiscard]] Lanes constant(double number) const;
  [[nodiscard]] Lanes bits(std::uint64_t pattern) const {
    return constant(std::bit_cast<double>(pattern));
  }
};

// Writes a Block as if each operation were done at once. Equal operations are done once.
class Builder {
 public:
  // `fuses` says whether the machine rounds a multiply-add once.
  explicit Builder(bool fuses) : fuses_(fuses) {}
  Builder(const Builder&) = delete;  // values point to it
  Builder& operator=(const Builder&) = delete;

  [[nodiscard]] bool fuses() const { return fuses_; }
  [[nodiscard]] const Instruction& operator[](Lanes value) const { return code_[value.id]; }

  Lanes constant(double number) { return intern({.number = number}); }
  Lanes load(Place place);
  Lanes load_shared(Place place) { return intern({.code = Code::kLoadShared, .place = place}); }
  void store(Lanes value, Place place);
  Lanes make(Instruction instruction, std::initializer_list<Lanes> operands);

  // All that the last store to each row needs.
  [[nodiscard]] Block finish(std::size_t lanes) const;

 private:
  using Key = std::array<std::uint64_t, 4>;

  Lanes intern(const Instruction& instruction);

  bool fuses_;
  std::vector<Instruction> code_;
  std::map<Key, std::uint32_t> known_;
  std::map<std::uint64_t, std::uint32_t> last_store_;
};

inline Lanes Lanes::constant(double number) const { return builder->constant(number); }

inline Lanes make(Code code, std::initializer_list<Lanes> operands) {
  return operands.begin()->builder->make({.code = code}, operands);
}
inline Lanes shifted(Code code, Lanes a, int places) {
  return a.builder->make({.code = code, .number = static_cast<double>(places)}, {a});
}

inline Lanes operator+(Lanes a, Lanes b) { return make(Code::kAdd, {a, b}); }
inline Lanes operator-(Lanes a, Lanes b) { return make(Code::kSub, {a, b}); }
inline Lanes operator*(Lanes a, Lanes b) { return make(Code::kMul, {a, b}); }
inline Lanes operator/(Lanes a, Lanes b) { return make(Code::kDiv, {a, b}); }
inline Lanes operator+(Lanes a, double b) { return a + a.constant(b); }
inline Lanes operator-(Lanes a, double b) { return a - a.constant(b); }
inline Lanes operator-(double a, Lanes b) { return b.constant(a) - b; }
inline Lanes operator*(double a, Lanes b) { return b * b.constant(a); }
inline Lanes operator/(double a, Lanes b) { return b.constant(a) / b; }
inline Lanes operator&(Lanes a, Lanes b) { return make(Code::kAnd, {a, b}); }
inline Lanes operator|(Lanes a, Lanes b) { return make(Code::kOr, {a, b}); }
inline Lanes operator^(Lanes a, Lanes b) { return make(Code::kXor, {a, b}); }
inline Lanes operator<<(Lanes a, int places) { return shifted(Code::kShiftLeft, a, places); }
inline Lanes operator>>(Lanes a, int places) { return shifted(Code::kShiftRight, a, places); }
inline Lanes operator-(Lanes a) { return a ^ a.constant(-0.0); }

inline Lanes abs(Lanes a) { return a & a.bits(~0ULL >> 1); }
inline Lanes sign_bit(Lanes a) { return a & a.constant(-0.0); }
inline Lanes sqrt(Lanes a) { return make(Code::kSqrt, {a}); }
inline Lanes round(Lanes a) { return make(Code::kRound, {a}); }
inline Lanes min(Lanes a, Lanes b) { return make(Code::kMin, {a, b}); }
inline Lanes max(Lanes a, Lanes b) { return make(Code::kMax, {a, b}); }
inline Lanes mul_add(Lanes a, Lanes b, Lanes c) { return make(Code::kMulAdd, {a, b, c}); }
inline Lanes mul_add(Lanes a, double b, Lanes c) { return mul_add(a, a.constant(b), c); }
inline Lanes if_less(Lanes a, Lanes b, Lanes then, Lanes otherwise) {
  return make(Code::kIfLess, {a, b, then, otherwise});
}
inline Lanes if_nan(Lanes a, Lanes then, Lanes otherwise) {
  return make(Code::kIfEqual, {a, a, otherwise, then});
}

}  // namespace seekbench::codegen
