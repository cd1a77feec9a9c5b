// Any text is refused, or gives a formula that can be differentiated, compiled and evaluated.

#include "framework/engines/simd/program.hpp"
#include "framework/expression/calculus.hpp"
#include "framework/expression/parser.hpp"
#include "framework/expression/tape.hpp"
#include "framework/support/input_error.hpp"

namespace seekbench::testing {

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  Graph graph;
  const std::map<std::string, Expr> names{
      {"t", graph.elapsed()}, {"x1", graph.state(0)}, {"a", graph.parameter(0)}};
  const Scope scope{[&](const std::string& name) {
                      return names.contains(name) ? std::optional(names.at(name)) : std::nullopt;
                    },
                    [](const std::string& name) { return name; }};
  try {
    const Expr formula =
        parse_expression({reinterpret_cast<const char*>(data), size}, graph, scope);
    const Tape tape(Exprs{formula, derivative(formula, graph.state(0)), state_part(formula),
                          at_start_time(formula)});
    const std::array<double, 1> value{0.7};
    Evaluator evaluator(tape, value);
    evaluator.set_time(1.5);
    evaluator.set_state(value);
    Exprs signals;
    compile_program({{formula}, {formula}, {formula}, {}}, signals);
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}

}  // namespace seekbench::testing
