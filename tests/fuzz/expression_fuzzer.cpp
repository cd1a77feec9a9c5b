// Any text is refused, or gives a formula that can be differentiated, compiled and evaluated.

#include "framework/config/delays.hpp"
#include "framework/engines/simd/program.hpp"
#include "framework/expression/calculus.hpp"
#include "framework/expression/parser.hpp"
#include "framework/expression/switches.hpp"
#include "framework/expression/tape.hpp"
#include "framework/support/input_error.hpp"

namespace seekbench::testing {

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  Graph graph;
  const Expr x = graph.state(0);
  const Expr a = graph.parameter(0);
  const std::map<std::string, Value> names{{"t", graph.elapsed()},
                                           {"x1", x},
                                           {"a", a},
                                           {"x", Value::vector({x})},
                                           {"v", Value::vector({x, a, graph.elapsed()})},
                                           {"A", {{2, 3}, {x, a, a, -x, graph.constant(0), x}}}};
  Scope scope{[&](const std::string& name) {
                return names.contains(name) ? std::optional(names.at(name)) : std::nullopt;
              },
              [](const std::string& name) { return name; }};
  Delays delays;
  scope.delay = [&](const Exprs& formulas, Expr time) { return delays.delayed(formulas, time); };
  // Only a little of the limit on size is left, so that inputs reach it and none takes long.
  afford(graph, kMostExpansion - 20'000);
  try {
    const Exprs items = delays.at_rest(
        parse_expression({reinterpret_cast<const char*>(data), size}, graph, scope).items());
    const Expr formula = items.back();
    const Tape tape(
        concatenated({items, derivative(items, x), at_start_time(items), {state_part(formula)}}));
    const std::array<double, 1> value{0.7};
    Evaluator evaluator(tape, value);
    evaluator.set_time(1.5);
    evaluator.set_state(value);
    Exprs signals;
    const HeldFormulas held = hold_switches(items, 1);
    compile_program({{held.formulas[0]}, {formula}, held.formulas, {}, false, held.switches.size()},
                    signals);
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}

}  // namespace seekbench::testing
