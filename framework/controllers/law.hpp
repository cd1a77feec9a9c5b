#pragma once

#include <cstddef>
#include <string>
#include "framework/config/equations.hpp"

namespace seekbench {

// A controller's dynamics, as formulas in the elapsed time, its own states (numbered from 0) and
// the two stand-ins below. It has no other way to see the problem.
struct Law {
  Equations states;  // a state without a name is not shown
  Exprs input;
  Exprs speed;  // how large the first states' derivatives get, where that is known

  Exprs frequency;               // of each input's dither, in rad/s
  Expr cycles;                   // of the fastest dither since the start
  Exprs phases;                  // of the dithers in radians, in the time and the reading
  Exprs turns;                   // the same in whole turns, from time 0; for the paper's law only
  bool inferred = false;         // the four above are guesses from typed formulas, and not by input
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

inline constexpr std::size_t kFirstStandIn = 1'000'000;

// The cost as it is measured.
inline Expr reading(Graph& graph) { return graph.state(kFirstStandIn); }
// An input as it is applied, within its bounds.
inline Expr applied_input(Graph& graph, std::size_t input) {
  return graph.state(kFirstStandIn + 1 + input);
}

}  // namespace seekbench
