#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "framework/controllers/controller.hpp"
#include "framework/engines/averaged/mean_model.hpp"
#include "framework/engines/simd/program.hpp"
#include "framework/expression/signal_fit.hpp"
#include "framework/problems/kinks.hpp"

namespace seekbench {

// What is integrated over time beside the state.
enum Integrand : std::size_t { kSquaredError, kSquaredCostGap, kEffort, kIntegrands };

// Which equations an engine solves.
enum class Model : std::uint8_t { kFull, kAveraged, kLieBracket };

// A closed loop, compiled for the engines. Immutable, so safe to share between threads.
struct System {
  System(const Problem& problem, const Controller& controller, Model model);

  std::size_t states;
  std::size_t inputs;
  std::size_t known_speeds;  // later states have their derivative as their speed
  bool digital;
  bool delayed;
  bool coasts;  // no state moves between samples
  Names shown;  // the states that have names

  Tape setup;         // the initial state, the sample time, the delay
  Tape dynamics;      // derivatives, speeds, integrands
  Tape after_sample;  // the states
  Tape readout;       // inputs, optimum, y, y*, error
  Tape details;       // the measured cost, then the shown states
  Tape pace;          // Pace's first five members; no state
  Tape clock;         // cycles; no state
  SignalSet shift;    // Pace::shift
  KinkSet kinks;

  Program program;
  SignalSet signals;
  std::optional<MeanModel> mean;  // where the model asks for it and the law allows it

  // Whether the derivatives read past states.
  [[nodiscard]] bool has_memory() const { return delayed && !digital; }
};

}  // namespace seekbench
