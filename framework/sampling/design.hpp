#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "framework/support/random.hpp"

namespace seekbench {

enum class Sampling { kRandom, kSobol, kLatinHypercube };

// Spreads the scenarios over a unit cube with one axis for each random value. Grids split the
// scenarios into cells in turn, and each cell gets a design of its own.
// Thread-safe once the axes are added.
class Design {
 public:
  Design(Sampling sampling, std::uint64_t seed, std::uint64_t scenarios)
      : sampling_(sampling), seed_(seed), scenarios_(scenarios) {}

  // The name keys the axis, so with random sampling a new parameter leaves the others' draws alone.
  std::size_t add_axis(const std::string& name);

  // Returns the stride: scenario i takes level i / stride % levels.
  std::uint64_t add_grid(std::size_t levels);

  // For random values that are not spread by the design.
  RandomStream stream(const std::string& purpose) {
    has_streams_ = true;
    return {seed_, "stream " + purpose};
  }

  [[nodiscard]] bool is_random() const { return has_streams_ || !axes_.empty(); }
  [[nodiscard]] std::uint64_t cells() const { return cells_; }
  [[nodiscard]] std::size_t axes() const { return axes_.size(); }

  // The scenario's coordinates, each strictly between 0 and 1.
  [[nodiscard]] std::vector<double> point(std::uint64_t scenario) const;

 private:
  Sampling sampling_;
  std::uint64_t seed_;
  std::uint64_t scenarios_;
  std::uint64_t cells_ = 1;
  bool has_streams_ = false;
  std::vector<RandomStream> axes_;
};

}  // namespace seekbench
