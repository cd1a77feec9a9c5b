#pragma once

#include <bit>
#include <cstdint>
#include <initializer_list>
#include <map>
#include <utility>

#include "framework/codegen/block.hpp"

namespace seekbench::codegen {

class Builder;

// A row that a block computes: a handle into a Builder.
struct Value {
  Builder* builder = nullptr;
  std::uint32_t id = 0;

  [[nodiscard]] Value constant(double number) const;
  [[nodiscard]] Value bits(std::uint64_t pattern) const {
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
  [[nodiscard]] const Instruction& operator[](Value value) const { return code_[value.id]; }

  Value constant(double number) { return intern({.number = number}); }
  Value load(Place place);
  Value load_shared(Place place) { return intern({.code = Code::kLoadShared, .place = place}); }
  void store(Value value, Place place);
  Value make(Instruction instruction, std::initializer_list<Value> operands);

  // All that the last store to each row needs.
  [[nodiscard]] Block finish(std::size_t lanes) const;

 private:
  using Key = std::array<std::uint64_t, 4>;

  Value intern(const Instruction& instruction);

  bool fuses_;
  std::vector<Instruction> code_;
  std::map<Key, std::uint32_t> known_;
  std::map<std::uint64_t, std::uint32_t> last_store_;
};

inline Value Value::constant(double number) const { return builder->constant(number); }

inline Value make(Code code, std::initializer_list<Value> operands) {
  return operands.begin()->builder->make({.code = code}, operands);
}
inline Value shifted(Code code, Value a, int places) {
  return a.builder->make({.code = code, .number = static_cast<double>(places)}, {a});
}

inline Value operator+(Value a, Value b) { return make(Code::kAdd, {a, b}); }
inline Value operator-(Value a, Value b) { return make(Code::kSub, {a, b}); }
inline Value operator*(Value a, Value b) { return make(Code::kMul, {a, b}); }
inline Value operator/(Value a, Value b) { return make(Code::kDiv, {a, b}); }
inline Value operator+(Value a, double b) { return a + a.constant(b); }
inline Value operator-(Value a, double b) { return a - a.constant(b); }
inline Value operator-(double a, Value b) { return b.constant(a) - b; }
inline Value operator*(double a, Value b) { return b * b.constant(a); }
inline Value operator/(double a, Value b) { return b.constant(a) / b; }
inline Value operator&(Value a, Value b) { return make(Code::kAnd, {a, b}); }
inline Value operator|(Value a, Value b) { return make(Code::kOr, {a, b}); }
inline Value operator^(Value a, Value b) { return make(Code::kXor, {a, b}); }
inline Value operator<<(Value a, int places) { return shifted(Code::kShiftLeft, a, places); }
inline Value operator>>(Value a, int places) { return shifted(Code::kShiftRight, a, places); }
inline Value operator-(Value a) { return a ^ a.constant(-0.0); }

inline Value abs(Value a) { return a & a.bits(~0ULL >> 1); }
inline Value sign_bit(Value a) { return a & a.constant(-0.0); }
inline Value sqrt(Value a) { return make(Code::kSqrt, {a}); }
inline Value round(Value a) { return make(Code::kRound, {a}); }
inline Value min(Value a, Value b) { return make(Code::kMin, {a, b}); }
inline Value max(Value a, Value b) { return make(Code::kMax, {a, b}); }
inline Value mul_add(Value a, Value b, Value c) { return make(Code::kMulAdd, {a, b, c}); }
inline Value mul_add(Value a, double b, Value c) { return mul_add(a, a.constant(b), c); }
inline Value if_less(Value a, Value b, Value then, Value otherwise) {
  return make(Code::kIfLess, {a, b, then, otherwise});
}
inline Value if_nan(Value a, Value then, Value otherwise) {
  return make(Code::kIfEqual, {a, a, otherwise, then});
}

}  // namespace seekbench::codegen
