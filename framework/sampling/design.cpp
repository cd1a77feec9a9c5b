#include "framework/sampling/design.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/random/sobol.hpp>

#include "framework/support/input_error.hpp"
#include "framework/support/numbers.hpp"

namespace seekbench {
namespace {

constexpr unsigned kSobolBits = 32;
constexpr std::uint64_t kMostCells = 1'000'000'000;
using Sobol = boost::random::sobol_engine<std::uint64_t, kSobolBits>;

std::vector<std::uint64_t> sobol_point(std::uint64_t index, std::size_t axes) {
  std::vector<std::uint64_t> point(axes, 0);
  if (index == 0 || axes == 0) return point;  // Boost leaves out the origin; balance needs it.
  thread_local Sobol sequence(axes);
  if (sequence.dimension() != axes) sequence = Sobol(axes);
  sequence.seed(index - 1);
  sequence.generate(point.begin(), point.end());
  for (std::uint64_t& coordinate : point) coordinate &= (std::uint64_t{1} << kSobolBits) - 1;
  return point;
}

// Owen's nested scramble: each bit is flipped by a coin that the bits above it choose.
double scrambled(std::uint64_t coordinate, const RandomStream& coins, std::uint64_t cell) {
  const std::uint64_t marked = coordinate | std::uint64_t{1} << kSobolBits;
  for (unsigned bit = 0; bit < kSobolBits; ++bit) {
    coordinate ^= (coins.bits(marked >> (bit + 1), cell, 1) & 1U) << bit;
  }
  return to_unit(coordinate << kSobolBits | coins.bits(marked, cell, 1) >> kSobolBits);
}

}  // namespace

std::size_t Design::add_axis(const std::string& name) {
  constexpr std::size_t kMostSobolAxes = boost::random::default_sobol_table::max_dimension;
  if (sampling_ == Sampling::kSobol && axes_.size() == kMostSobolAxes) {
    throw InputError(fmt::format(
        "sampling: \"sobol\" draws at most {} values a scenario; use \"latin_hypercube\"",
        kMostSobolAxes));
  }
  axes_.emplace_back(seed_, name);
  return axes_.size() - 1;
}

std::uint64_t Design::add_grid(std::size_t levels) {
  const std::uint64_t stride = cells_;
  cells_ *= levels;
  if (cells_ > kMostCells) {
    throw InputError(fmt::format("the grids have more than {} combinations", kMostCells));
  }
  return stride;
}

std::vector<double> Design::point(std::uint64_t scenario) const {
  const std::uint64_t cell = scenario % cells_;
  const std::uint64_t row = scenario / cells_;
  std::vector<double> point;
  point.reserve(axes_.size());
  switch (sampling_) {
    case Sampling::kRandom:
      for (const RandomStream& axis : axes_) point.push_back(axis.uniform(scenario));
      break;
    case Sampling::kSobol:
      for (const std::uint64_t coordinate : sobol_point(row, axes_.size())) {
        point.push_back(scrambled(coordinate, axes_[point.size()], cell));
      }
      break;
    case Sampling::kLatinHypercube: {
      const std::uint64_t rows = (scenarios_ - cell + cells_ - 1) / cells_;
      for (const RandomStream& axis : axes_) {
        const auto stratum = static_cast<double>(axis.shuffled(row, rows, cell));
        const double place = (stratum + axis.uniform(scenario)) / static_cast<double>(rows);
        point.push_back(std::min(place, 1 - kEpsilon));
      }
      break;
    }
  }
  return point;
}

}  // namespace seekbench
