#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "framework/engines/simd/layout.hpp"

namespace seekbench {

// Doubles that start on a cache line, which suits any vector.
class AlignedDoubles {
 public:
  void reserve(std::size_t count) {
    if (count > kPerLine * lines_.size()) lines_.resize(count / kPerLine + 1);
  }
  double* data() { return reinterpret_cast<double*>(lines_.data()); }

 private:
  static constexpr std::size_t kPerLine = 8;
  struct alignas(64) Line : std::array<double, kPerLine> {};
  std::vector<Line> lines_;
};

// One worker's rows: what goes into a stride and what comes out.
struct Workspace {
  Workspace(const Program& program, std::size_t row_length)
      : layout(program), lanes(row_length), signal_terms(program.signals) {
    numbers.reserve(layout.rows() * lanes);
  }

  double* row(std::size_t index) { return numbers.data() + index * lanes; }

  Layout layout;
  std::size_t lanes;
  bool keeps_paths = false;
  bool second_samples = false;  // the set that the last stride wrote
  AlignedDoubles numbers;
  AlignedDoubles scratch;
  std::vector<std::size_t> signal_terms;  // the most that a lane has
};

}  // namespace seekbench
