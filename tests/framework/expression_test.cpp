

#include "framework/expression/calculus.hpp"
#include "framework/expression/functions.hpp"
#include "framework/expression/parser.hpp"
#include "tests/properties.hpp"
#include "tests/support.hpp"

namespace seekbench::testing {
namespace {

Expr parse_in_x(const std::string& text, Graph& graph) {
  const auto find = [&](const std::string& name) -> std::optional<Expr> {
    if (name == "x") return graph.state(0);
    return std::nullopt;
  };
  return parse_expression(text, graph,
                          {find, [](const std::string& name) { return "no " + name; }});
}

double at_x(Expr formula, double x) {
  const Tape tape({&formula, 1});
  Evaluator evaluator(tape, {});
  evaluator.set_state({&x, 1});
  return evaluator[0];
}

double evaluated(const std::string& text, double x) {
  Graph graph;
  return at_x(parse_in_x(text, graph), x);
}

// A random expression with the value that plain C++ gives it at x.
std::pair<std::string, double> random_expression(int depth, double x) {
  const int kind = *rc::gen::resize(100, rc::gen::inRange(0, depth > 0 ? 9 : 2));
  if (kind == 0) return {"x", x};
  if (kind == 1) {
    const double number = *rc::gen::inRange(0, 40) / 8.0;
    return {fmt::format("{}", number), number};
  }
  const auto [a, u] = random_expression(depth - 1, x);
  if (kind == 2) return {"-(" + a + ")", -u};
  if (kind == 3) return {"sin(" + a + ")", std::sin(u)};
  if (kind == 4) return {"tanh(" + a + ")^3", std::pow(std::tanh(u), 3)};
  const auto [b, v] = random_expression(depth - 1, x);
  if (kind == 5) return {"(" + a + " + " + b + ")", u + v};
  if (kind == 6) return {"(" + a + " - " + b + ")", u - v};
  if (kind == 7) return {"(" + a + " * " + b + ")", u * v};
  return {"(" + a + " / (1 + abs(" + b + ")))", u / (1 + std::abs(v))};
}

TEST_CASE("Operators bind as in mathematics") {
  CHECK(evaluated("-x^2", 3) == -9);
  CHECK(evaluated("2^x^2", 3) == 512);
  CHECK(evaluated("2^-x", 2) == 0.25);
  CHECK(evaluated("1 - x - 3", 2) == -4);
  CHECK(evaluated("12 / x / 2", 3) == 2);
  CHECK(evaluated("1 + 2 * x ** 2", 3) == 19);
  CHECK(evaluated("min(x, 1.5e0, .5) + max(x, 7)", 3) == 7.5);
}

TEST_CASE("Every function's derivative matches a central difference") {
  for (const auto& [name, function] : expression_functions()) {
    Graph graph;
    const Expr f = parse_in_x(name + (function.arguments == 2 ? "(x, 0.3 + x*x)" : "(x)"), graph);
    const double x = name == "acosh" ? 1.7 : 0.6;
    INFO(name);
    CHECK(near(at_x(derivative(f, graph.state(0)), x),
               (at_x(f, x + 1e-6) - at_x(f, x - 1e-6)) / 2e-6, 1e-7));
  }
}

TEST_CASE("A faulty expression is refused with its column") {
  const auto fails = [](const std::string& text, const std::string& words) {
    return refuses([&] { evaluated(text, 0); }, words);
  };
  CHECK(fails("2x", "column 2: expected an operator, not 'x'; a product needs '*'"));
  CHECK(fails("1 + (x", "column 7"));
  CHECK(fails("sinn(x)", "did you mean 'sin'"));
  CHECK(fails("atan2(x)", "takes 2 arguments"));
  CHECK(fails("1,5 * x", "decimals are written with a point"));
  CHECK(fails("system(x)", "unknown function"));
  CHECK(fails(std::string(100'000, '(') + "x", "nested deeper"));
}

TEST_CASE("Simplifying never changes a value") {
  CHECK(holds([] {
    const double x = *rc::gen::inRange(-20, 20) / 7.0;
    const auto [text, expected] = random_expression(5, x);
    RC_ASSERT(std::abs(evaluated(text, x) - expected) <= 1e-9 * (1 + std::abs(expected)));
  }));
}

TEST_CASE("Any text is either parsed or refused") {
  CHECK(holds([] {
    const Names pieces{"x", "(",   ")", "+",   "-", "*",    "/", "^",
                       ",", "1e9", ".", "max", " ", "\xff", "0"};
    const std::string text = join(*rc::gen::container<Names>(rc::gen::elementOf(pieces)), "");
    try {
      evaluated(text, 1);
    } catch (const ExpressionError& error) {
      RC_ASSERT(std::string(error.what()).starts_with("column "));
    }
  }));
}

}  // namespace
}  // namespace seekbench::testing
