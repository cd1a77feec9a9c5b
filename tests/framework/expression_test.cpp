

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
  return parse_expression(text, graph, {find, [](const std::string& name) { return "no " + name; }})
      .items()[0];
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

TEST_CASE("Conditions are 1 or 0, and bind less tightly than sums") {
  for (const double x : {0.0, 1.0, 1.5, 2.0, 3.0}) {
    CHECK(evaluated("x + 1 > 2", x) == (x > 1));
    CHECK(evaluated("1 <= x < 2", x) == (1 <= x && x < 2));
    CHECK(evaluated("x == 1 or x >= 2 and not x != 3", x) == (x == 1 || x == 3));
    CHECK(evaluated("x ~= 1 && x ≤ 2 || x ≥ 3", x) == (x != 1));
    CHECK(evaluated("if(x - 2, 5, 7)", x) == (x != 2 ? 5 : 7));
    CHECK(evaluated("if(x > 1, sqrt(x - 1), -x)", x) == (x > 1 ? std::sqrt(x - 1) : -x));
    CHECK(evaluated("x > 1 and log(x - 1) > 0", x) == (x > 2));
  }
  CHECK(std::isnan(evaluated("if(sqrt(x) > 1, 1, 2)", -1)));
  CHECK(std::isnan(evaluated("if(x < 0, sqrt(x), 2)", -1)));
}

TEST_CASE("Remainders and roundings follow their conventions") {
  CHECK(evaluated("mod(x, 3)", -1) == 2);
  CHECK(evaluated("mod(x, -3)", 1) == -2);
  CHECK(evaluated("clip(x, -1, 2) + heaviside(x - 5)", 5) == 2.5);
  for (const double x : {-2.5, -1.5, -0.7, 0.0, 0.5, 1.2, 1.5, 2.5}) {
    CHECK(evaluated("round(x)", x) == std::round(x));
    CHECK(evaluated("np.round(x)", x) == std::rint(x));
  }
  CHECK(evaluated("round(x)", std::nextafter(0.5, 0)) == 0);
  CHECK(evaluated("round(x)", 0x1p52 + 1) == 0x1p52 + 1);
}

TEST_CASE("Pasted formulas mean what they did where they came from") {
  CHECK(evaluated("2.*x.^2./4 + 1./x", 2) == 2.5);
  CHECK(evaluated("−2·x² + 3×x⁻¹ − √(8÷x)", 2) == -8.5);
  CHECK(evaluated("2^x²", 3) == 512);
  CHECK(evaluated("2.5e−1 * 𝑥ˆ2 ‐ 1", 4) == 3);
  CHECK(evaluated("np.linalg.norm(np.array([x, 4])) + np.maximum(x, 7)", 3) == 12);
  CHECK(evaluated("math.e + numpy.arctan(x) - π", 0) == std::numbers::e - std::numbers::pi);
  CHECK(evaluated("([1, 2; 3, x] @ [1; 10])(2)", 4) == 43);
}

TEST_CASE("Vectors and matrices are written out") {
  CHECK(evaluated("sum([1, 2] * [x, 5] + 1)", 3) == 15);
  CHECK(evaluated("max([1, x, 2]) - min(max([1, x], 2))", 7) == 5);
  CHECK(evaluated("([[1, 2, 3], [4, 5, x]] @ [1, 10, 100])[2]", 6) == 654);
  CHECK(evaluated("([1, 10] @ [[1, 2, 3], [4, 5, x]])[3]", 6) == 63);
  CHECK(evaluated("transpose([[1, 2, 3], [4, 5, x]])[3, 1]", 6) == 3);
  CHECK(evaluated("outer([1, x], [5, 7, 9])[2, 3] + dot([1, x], [5, 7])", 2) == 37);
  CHECK(evaluated("transpose([1, x]) @ diag([2, 3]) @ [1, x]", 2) == 14);
  CHECK(evaluated("sum(diag(x * eye(3) + ones(3, 3))) + length(zeros(5))", 2) == 14);
}

TEST_CASE("solve needs no pivot, and no rows of equal size") {
  for (const std::string matrix : {"[[x]]", "[[0, x], [1, 1]]", "[[0, 0, x], [0, 1, 2], [3, 1, 0]]",
                                   "[[0, 1e9, 2e9], [x, 1, 0], [1e-9, 0, 1e-9]]"}) {
    const std::string v = fmt::format("(diag({}) * 1e-9 + 1.5)", matrix);
    CHECK(evaluated(fmt::format("norm(solve({0}, {0} @ {1}) - {1})", matrix, v), 2) < 1e-13);
    CHECK(evaluated(fmt::format("norm(inv({0}) @ {0} @ {1} - {1})", matrix, v), 2) < 1e-13);
  }
}

TEST_CASE("What is ambiguous or does not fit is refused, with the mend") {
  const auto fails = [](const std::string& text, const std::string& words) {
    return refuses([&] { evaluated(text, 0); }, words);
  };
  CHECK(fails("1/2pi", "write /(2*pi) to divide by both, or /2*pi by 2 alone"));
  CHECK(fails("1/2(x + 1)", "write /(2*(...)) to divide by both"));
  CHECK(fails("sin²(x)", "write sin(...)^2"));
  CHECK(fails("−2π", "column 3"));
  CHECK(fails("1,5", "1.5"));
  CHECK(fails("[1, 2][0]", "indices count from 1"));
  CHECK(fails("[1, 2][x]", "an index must be one whole number"));
  CHECK(fails("[1 -2]", "write 'a, -b' or 'a - b'"));
  CHECK(fails("[1, 2] + [1, 2, 3]",
              "column 8: '+' works item by item, and cannot join a vector of 2 and a vector of 3"));
  CHECK(fails("eye(2) * [1, 2]", "write '@' for the matrix product, or '.*'"));
  CHECK(fails("[1, 2] · [1, 2]", "write '@' for the dot product"));
  CHECK(fails("eye(3) @ [1, 2]", "not a 3 by 3 matrix and a vector of 2"));
  CHECK(fails("[1, 2] @ transpose([1, 2])", "a vector of 2 and a 1 by 2 matrix"));
  CHECK(fails("[1, 2]'", "write transpose(A)"));
  CHECK(fails("np.max(x, 0)", "takes 1 argument"));
  CHECK(fails("eye(60000)", "past the limit of 65536 items"));
  CHECK(fails("ones(200, 200) @ ones(200, 200)", "limit of 2000000 operations"));
}

TEST_CASE("Every function's derivative matches a central difference") {
  for (const auto& [name, function] : expression_functions()) {
    if (!function.of_items) continue;
    Graph graph;
    const Names arguments{"(x)", "(x, 0.3 + x*x)", "(x, 0.3 + x*x, 2*x)"};
    const std::size_t count = function.most == Function::kAny ? 2 : function.most;
    const Expr f = parse_in_x(name + arguments[count - 1], graph);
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
    const Names pieces{"x",   "(", ")",   "+", "-",    "*",   "/",     "^",  ",",
                       "1e9", ".", "max", " ", "\xff", "0",   "[",     "]",  "2",
                       "@",   "<", "not", "²", ";",    "eye", "solve", "np."};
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
