#include <hwy/targets.h>

#include <bit>
#include <boost/math/special_functions/lambert_w.hpp>
#include <fstream>

#include "framework/codegen/operations.hpp"
#include "framework/engines/simd/kernel.hpp"
#include "framework/support/random.hpp"
#include "tests/support.hpp"

namespace seekbench::testing {
namespace {

using codegen::Builder;
using codegen::Machine;
using codegen::Place;
using Row = std::array<double, codegen::kMostLanes>;
using Rows = std::vector<Row>;

// The first lanes of every row, after the block has run.
Rows after(const Builder& builder, const Machine& machine, Rows rows,
           std::size_t lanes = codegen::kMostLanes) {
  const codegen::Block block = builder.finish(lanes);
  const codegen::Module module = codegen::prepare({&block, 1}, codegen::kMostLanes, machine);
  AlignedDoubles numbers;
  AlignedDoubles scratch;
  numbers.reserve(rows.size() * codegen::kMostLanes);
  scratch.reserve(module.scratch);
  for (std::size_t k = 0; k < rows.size(); ++k)
    std::ranges::copy(rows[k], numbers.data() + k * rows[k].size());
  module.routines[0]({numbers.data()}, scratch.data());
  for (std::size_t k = 0; k < rows.size(); ++k) {
    rows[k] = {};
    std::copy_n(numbers.data() + k * rows[k].size(), lanes, rows[k].begin());
  }
  return rows;
}

void on_every_target(const std::function<void(const Machine&)>& action) {
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    INFO(codegen::this_machine().target);
    action(codegen::this_machine());
  }
  hwy::SetSupportedTargetsForTest(0);
}

// Ordinary sizes, any bits at all, and the edges of the functions' ranges.
double awkward_number(const RandomStream& stream, std::uint64_t k) {
  constexpr std::array kEdges{0.0,     1.0,    0.5,    kInfinity, kNaN,  5e-324,
                              1.7e308, 708.0,  709.7,  710.4,     745.0, 1418.0,
                              0x1p40,  0x1p52, 0.3678, 0.25,      2.0,   std::numbers::pi};
  const double u = stream.uniform(k, 0);
  const double sign = stream.uniform(k, 1) < 0.4 ? -1 : 1;
  const double kind = stream.uniform(k, 2);
  if (kind < 0.1) return sign * kEdges[static_cast<std::size_t>(u * kEdges.size())];
  if (kind < 0.25) return std::bit_cast<double>(stream.bits(k));
  if (kind < 0.4) return sign * 760 * u;
  if (kind < 0.5) return sign * (1 + std::ldexp(kind - 0.45, static_cast<int>(-50 * u)));
  return kind < 0.7 ? sign * std::exp(60 * u - 30) : sign * 3 * u;
}

Rows awkward_rows(std::uint64_t seed, std::size_t count) {
  const RandomStream stream(seed, "rows");
  Rows rows(count);
  std::uint64_t k = 0;
  for (Row& row : rows) std::ranges::generate(row, [&] { return awkward_number(stream, k++); });
  return rows;
}

// clang-format off
double exact(Op op, double first, double second) {
  const long double a = first;
  const long double b = second;
  const auto rounded = [](long double value) { return static_cast<double>(value); };
  if (std::isnan(first) || std::isnan(second)) return apply(op, first, second);
  switch (op) {
    case Op::kPow: return rounded(std::pow(a, b));
    case Op::kExp: return rounded(std::exp(a));
    case Op::kExpm1: return rounded(std::expm1(a));
    case Op::kLog: return rounded(std::log(a));
    case Op::kLog1p: return rounded(std::log1p(a));
    case Op::kCbrt: return rounded(std::cbrt(a));
    case Op::kSinh: return rounded(std::sinh(a));
    case Op::kCosh: return rounded(std::cosh(a));
    case Op::kTanh: return rounded(std::tanh(a));
    case Op::kAsinh: return rounded(std::asinh(a));
    case Op::kAcosh: return rounded(std::acosh(a));
    case Op::kAtanh: return rounded(std::atanh(a));
    case Op::kLambertW: return first >= -0.25 && std::isfinite(first) ? rounded(boost::math::lambert_w0(a)) : lambert_w(first);
    default: return apply(op, first, second);  // exact, or within one unit
  }
}
// clang-format on

double units_apart(double value, double expected) {
  if (value == expected || (std::isnan(value) && std::isnan(expected))) return 0;
  const double unit = std::abs(expected) - std::nextafter(std::abs(expected), 0.0);
  return std::isfinite(value - expected) ? std::abs(value - expected) / std::max(unit, 5e-324)
                                         : kInfinity;
}

// Of op(a, b), with b random or the given constant, in units of the last place.
double worst_error(const Machine& machine, Op op, std::optional<double> constant = std::nullopt) {
  constexpr std::size_t kRows = 48;
  Builder block(machine.fuses);
  for (std::size_t k = 0; k < kRows; ++k) {
    const codegen::Lanes a = block.load(Place{0} + k);
    const codegen::Lanes b = constant         ? block.constant(*constant)
                             : arity(op) == 1 ? a
                                              : block.load(Place{0} + (kRows + k));
    block.store(codegen::apply(op, a, b), Place{0} + k);
  }
  const Rows given = awkward_rows(static_cast<std::uint64_t>(op), 2 * kRows);
  const Rows found = after(block, machine, given);
  double worst = 0;
  for (std::size_t k = 0; k < kRows; ++k) {
    for (std::size_t lane = 0; lane < codegen::kMostLanes; ++lane) {
      const double a = given[k][lane];
      const double b = constant.value_or(arity(op) == 1 ? a : given[kRows + k][lane]);
      const double expected = exact(op, a, b);
      const double error = op == Op::kCosTurns && std::isfinite(a)
                               ? std::abs(found[k][lane] - expected) / 1e-14
                               : units_apart(found[k][lane], expected);
      if (error > std::max(worst, 4.0))
        UNSCOPED_INFO(fmt::format("at {} and {}: {}, not {}", a, b, found[k][lane], expected));
      worst = std::max(worst, error);
    }
  }
  return worst;
}

std::vector<Op> operations() {
  std::vector<Op> all;
  for (auto code = static_cast<int>(Op::kAdd); code <= static_cast<int>(Op::kCosTurns); ++code) {
    const auto op = static_cast<Op>(code);
    if (op != Op::kNormal && !reads_curve(op)) all.push_back(op);
  }
  return all;
}

TEST_CASE("Every function is within a few units of the last place, over its whole range") {
  on_every_target([](const Machine& machine) {
    for (const Op op : operations()) {
      INFO(static_cast<int>(op));
      CHECK(worst_error(machine, op) <= (op == Op::kCosTurns ? 1 : 4));
    }
    for (const double exponent : {0.01, 1.0 / 3, 1.3, -2.7, 3.99, 4.01, -150.5, 20.0}) {
      INFO(exponent);
      CHECK(worst_error(machine, Op::kPow, exponent) <= 6);
    }
  });
}

// Many values stay alive, so that registers spill, and the inputs are overwritten.
void write_random_formulas(Builder& block, std::uint64_t seed, std::size_t rows) {
  const RandomStream stream(seed, "formulas");
  std::uint64_t drawn = 0;
  const auto below = [&](std::size_t count) { return stream.bits(drawn++) % count; };
  const std::vector<Op> ops = operations();
  std::vector<codegen::Lanes> values{block.constant(0.7),
                                     block.load_shared({0, 3 * codegen::kMostLanes})};
  for (std::size_t k = 0; k < rows; ++k) values.push_back(block.load(Place{0} + k));
  const auto any = [&] { return values[below(values.size())]; };
  for (int k = 0; k < 80; ++k) {
    const Op op = ops[below(below(2) == 0 ? 3 : ops.size())];
    const codegen::Lanes a = below(2) == 0 ? values.back() : any();
    const auto fused =
        static_cast<codegen::Code>(static_cast<std::size_t>(codegen::Code::kMulAdd) + below(3));
    values.push_back(below(4) == 0 ? codegen::make(fused, {any(), a, any()})
                                   : codegen::apply(op, a, arity(op) == 1 ? a : any()));
    const std::size_t row = below(2 * rows);
    if (row != 3) block.store(values.back(), Place{0} + row);
  }
}

bool have_same_bits(const Rows& a, const Rows& b, std::size_t lanes) {
  return std::ranges::equal(a, b, [&](const Row& left, const Row& right) {
    return std::equal(left.begin(), left.begin() + static_cast<std::ptrdiff_t>(lanes),
                      right.begin(), [](double x, double y) {
                        return std::bit_cast<std::uint64_t>(x) == std::bit_cast<std::uint64_t>(y) ||
                               (std::isnan(x) && std::isnan(y));
                      });
  });
}

TEST_CASE(
    "Compiled code gives the interpreter's bits, whatever its width and a lane's neighbours") {
  constexpr std::size_t kInputs = 12;
  std::map<std::uint64_t, Rows> on_other_target;
  on_every_target([&](const Machine& machine) {
    Machine interpreter = machine;
    interpreter.compiles = false;
    for (std::uint64_t seed = 0; seed < 40; ++seed) {
      INFO(seed);
      Builder block(machine.fuses);
      write_random_formulas(block, seed, kInputs);
      const Rows given = awkward_rows(seed, 2 * kInputs);
      const Rows expected = after(block, interpreter, given);
      const std::size_t lanes = (1 + seed % 4) * machine.vector_lanes;
      CHECK(have_same_bits(after(block, machine, given, lanes), expected, lanes));
      if (machine.fuses)
        CHECK(
            have_same_bits(on_other_target.emplace(seed, expected).first->second, expected, lanes));

      Rows strangers = awkward_rows(1000 + seed, given.size());
      for (std::size_t k = 0; k < given.size(); ++k) strangers[k][0] = given[k][0];
      CHECK(have_same_bits(after(block, machine, strangers, lanes), expected, 1));
    }
  });
}

TEST_CASE("No memory is writable and executable") {
  const Experiment experiment(experiment_text(typed_problem("x1^2")));
  CHECK(outcome_of(run_one(experiment)) == Outcome::kFinished);  // its kernel is still there
  std::ifstream maps("/proc/self/maps");
  for (std::string line; std::getline(maps, line);) CHECK(line.find(" rwx") == std::string::npos);
}

TEST_CASE("A huge formula is interpreted") {
  Program program;
  program.code.resize(200'000);
  CHECK(KernelPlan(program).name() == codegen::this_machine().target + " interpreted");
}

}  // namespace
}  // namespace seekbench::testing
