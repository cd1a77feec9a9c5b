#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include "framework/config/equations.hpp"
#include "framework/problems/problem.hpp"

namespace seekbench {

// A controller's dynamics, as formulas in the elapsed time, its own states (numbered from 0) and
// the stand-ins below. It has no other way to see the problem.
struct Law {
  Equations states;  // a state without a name is not shown
  Exprs input;
  Delays delays;
  std::optional<Expr> random_interval;
  Exprs speed;  // how large the first states' derivatives get, where that is known

  Exprs frequency;               // of each input's dither, in rad/s
  Expr cycles;                   // of the fastest dither since the start
  Exprs phases;                  // of the dithers in radians, in the time and the reading
  Exprs turns;                   // the same in whole turns, from time 0; for the paper's law only
  bool inferred = false;         // the four above are guesses from typed formulas, and not by input
  bool hides_cycles = false;     // so `cycles` is only a forecast, and they must be counted
  bool offset_filtered = false;  // the phases see the reading less its slow part

  Expr add_state(const std::string& name, Expr initial) {
    states.names.push_back(name);
    states.initial.push_back(initial);
    states.derivative.push_back(initial.graph->constant(0));
    return initial.graph->state(states.names.size() - 1);
  }
  void set_derivative(Expr state, Expr derivative) {
    states.derivative[state.node().a] = derivative;
  }

  // The signal less its part below the cut-off frequency; 0 at the start.
  Expr high_pass(Expr signal, Expr cutoff) {
    const Expr slow = add_state("slow_cost", signal);
    set_derivative(slow, cutoff * (signal - slow));
    return signal - slow;
  }
};

inline constexpr std::size_t kFirstAppliedInput = 1'000'000;
inline constexpr std::size_t kFirstReading = kFirstAppliedInput + kMostInputs;

// An input as it is applied, within its bounds.
inline Expr applied_input(Graph& graph, std::size_t input) {
  return graph.state(kFirstAppliedInput + input);
}
// One of Problem::measurements as it is measured: by default the cost.
inline Expr reading(Graph& graph, std::size_t place = 0) {
  return graph.state(kFirstReading + place);
}

// What a leaf of a law's formulas stands for.
struct LawLeaf {
  enum Kind : std::uint8_t { kTime, kState, kInput, kReading, kDelayed };

  LawLeaf(const Law& law, Expr leaf) : delayed(law.delays.find(leaf)) {
    const Node node = leaf.node();
    if (node.op == Op::kTime) return;
    kind = delayed != nullptr             ? kDelayed
           : node.a >= kFirstReading      ? kReading
           : node.a >= kFirstAppliedInput ? kInput
                                          : kState;
    place = node.a - (kind == kReading ? kFirstReading : kind == kInput ? kFirstAppliedInput : 0);
  }

  Kind kind = kTime;
  std::size_t place = 0;  // among its kind
  const Delays::Entry* delayed;
};

// Whether the formulas use a measurement, as it is or as it was.
inline bool uses_a_reading(const Law& law, const Exprs& formulas) {
  return std::ranges::any_of(reachable(law.delays.at_rest(formulas)), [&](Expr f) {
    return f.node().op == Op::kState && LawLeaf(law, f).kind == LawLeaf::kReading;
  });
}

}  // namespace seekbench
