#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "framework/codegen/block.hpp"

namespace seekbench::codegen {

// How blocks are run.
struct Machine {
  std::string target;        // the instruction set, such as "AVX2"
  std::size_t vector_lanes;  // a block's lanes are a multiple of this
  bool fuses;                // a multiply-add rounds once
  bool compiles;

  bool operator==(const Machine&) const = default;
};

// The best instruction set of this CPU. Blocks are compiled for AVX2 and AVX-512, unless the system
// denies executable memory or SEEKBENCH_INTERPRET is set.
Machine this_machine();

// The most lanes that a block may have.
inline constexpr std::size_t kMostLanes = 32;

// A block that is ready to run, on any thread. Its pointers are aligned as a vector is.
struct Routine {
  void (*entry)(double*, double*, double*, double*, double* scratch, const void* data) = nullptr;
  const void* data = nullptr;

  void operator()(const std::array<double*, kPointers>& pointers, double* scratch) const {
    entry(pointers[0], pointers[1], pointers[2], pointers[3], scratch, data);
  }
};

struct Module {
  std::vector<Routine> routines;  // one for each block
  std::size_t scratch = 0;        // the doubles that a call may use
  std::shared_ptr<const void> memory;
};

// Rows are `row_length` doubles apart. Both give the same bits, the payload of a NaN aside.
Module interpret(std::span<const Block> blocks, std::size_t row_length);
Module compile(std::span<const Block> blocks, std::size_t row_length, std::size_t vector_lanes);

inline Module prepare(std::span<const Block> blocks, std::size_t row_length,
                      const Machine& machine) {
  return machine.compiles ? compile(blocks, row_length, machine.vector_lanes)
                          : interpret(blocks, row_length);
}

// Whether this is an x86-64 system that lets a process run code that it has written.
bool can_compile();

}  // namespace seekbench::codegen
