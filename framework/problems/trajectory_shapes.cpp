#include "framework/problems/trajectory_shapes.hpp"

#include "framework/problems/random_geometry.hpp"

namespace seekbench {
namespace {

constexpr std::size_t kMostTerms = 64;

Expr setting(const ShapeSource& source, const std::string& key, std::string_view fallback,
             Range range = Range::kPositive) {
  return source.reader.number(source.field.at(key, fallback), source.name + "_" + key, range);
}

Expr amplitude(const ShapeSource& source) {
  return setting(source, "amplitude", "0.2", Range::kNotNegative);
}

Expr random_phase(const ShapeSource& source, const std::string& name) {
  Graph& graph = source.reader.graph();
  return source.reader.space().add_uniform({name, "A phase, in radians"}, graph.constant(0),
                                           graph.constant(kTwoPi));
}

// `count` values uniform within +-bound, for coordinate i.
Exprs random_levels(const ShapeSource& source, std::size_t i, std::size_t count, Expr bound) {
  Exprs levels;
  for (std::size_t k = 0; k < count; ++k) {
    levels.push_back(source.reader.space().add_uniform(
        {item_name(item_name(source.name + "_level", i), k), "A level, by coordinate and place"},
        -bound, bound));
  }
  return levels;
}

// The largest change between neighbouring levels.
Expr largest_rise(const Exprs& levels) {
  Expr largest = levels[0].graph->constant(0);
  for (std::size_t k = 1; k < levels.size(); ++k) {
    largest = call(Op::kMax, largest, call(Op::kAbs, levels[k] - levels[k - 1]));
  }
  return largest;
}

Trajectory along_random_line(const ShapeSource& source, Expr distance, Expr speed) {
  Exprs position =
      add_direction(source.reader.space(),
                    {source.name + "_direction", "The direction of the motion"}, source.dimension);
  for (Expr& component : position) component = component * distance;
  return {position, speed};
}

Trajectory constant(const ShapeSource& source) {
  const Expr zero = source.reader.graph().constant(0);
  return {Exprs(source.dimension, zero), zero};
}

// x_i = (a / terms) sum_j sin(w_ij s + phase_ij)
Trajectory sinusoids(const ShapeSource& source) {
  const std::size_t terms = source.field.at("terms", "2").whole_number(1, kMostTerms);
  const Expr share = amplitude(source) / static_cast<double>(terms);
  const Field frequency = source.field.at("frequency", R"({"uniform": [0.2, 1]})");
  const Expr s = source.reader.graph().elapsed();
  Exprs position = constant(source).position;
  Exprs speeds = position;
  for (std::size_t i = 0; i < source.dimension; ++i) {
    const Exprs w = source.reader.numbers(frequency, item_name(source.name + "_frequency", i),
                                          terms, Range::kNotNegative);
    for (std::size_t j = 0; j < terms; ++j) {
      const Expr phase = random_phase(source, item_name(item_name(source.name + "_phase", i), j));
      position[i] = position[i] + share * call(Op::kSin, w[j] * s + phase);
      speeds[i] = speeds[i] + share * w[j];
    }
  }
  return {position, norm(speeds)};
}

// x_i = sum_k level_ik B(s / spacing - k), k from 0, repeating after `knots`. B is the cubic
// B-spline, so x is twice differentiable and no steeper than its control polygon.
Trajectory spline(const ShapeSource& source) {
  const std::size_t knots = source.field.at("knots", "8").whole_number(4, kMostTerms);
  const Expr bound = amplitude(source);
  const Expr spacing = setting(source, "spacing", "3");
  const auto period = static_cast<double>(knots);
  const auto cube = [](Expr u) { return call(Op::kPow, call(Op::kMax, u, 0), 3); };
  Exprs basis;
  for (std::size_t k = 0; k < knots; ++k) {
    const Expr u = source.reader.graph().elapsed() / spacing - static_cast<double>(k);
    const Expr distance = call(Op::kAbs, u - period * call(Op::kFloor, u / period + 0.5));
    basis.push_back((cube(2 - distance) - 4 * cube(1 - distance)) / 6);
  }
  Exprs position = constant(source).position;
  Exprs speeds;
  for (std::size_t i = 0; i < source.dimension; ++i) {
    Exprs levels = random_levels(source, i, knots, bound);
    for (std::size_t k = 0; k < knots; ++k) position[i] = position[i] + levels[k] * basis[k];
    levels.push_back(levels.front());
    speeds.push_back(largest_rise(levels) / spacing);
  }
  return {position, norm(speeds)};
}

// x_i = level_i0 + sum_k (level_ik - level_i,k-1) (1 + tanh((s - k spacing) / width)) / 2
Trajectory steps(const ShapeSource& source) {
  const std::size_t count = source.field.at("steps", "4").whole_number(1, kMostTerms);
  const Expr bound = amplitude(source);
  const Expr spacing = setting(source, "spacing", "8");
  const Expr width = setting(source, "width", "1");
  const Expr s = source.reader.graph().elapsed();
  // At any time the j-th nearest other step is at least j spacing / 2 away.
  Expr overlap = source.reader.graph().constant(1);
  for (std::size_t j = 1; j < count; ++j) {
    overlap = overlap + 1 - square(call(Op::kTanh, 0.5 * static_cast<double>(j) * spacing / width));
  }
  Exprs position;
  Exprs speeds;
  for (std::size_t i = 0; i < source.dimension; ++i) {
    const Exprs levels = random_levels(source, i, count + 1, bound);
    position.push_back(levels[0]);
    for (std::size_t k = 1; k <= count; ++k) {
      const Expr risen = 1 + call(Op::kTanh, (s - static_cast<double>(k) * spacing) / width);
      position[i] = position[i] + 0.5 * (levels[k] - levels[k - 1]) * risen;
    }
    speeds.push_back(largest_rise(levels) * overlap / (2 * width));
  }
  return {position, norm(speeds)};
}

// x = direction a tanh(speed s / a)
Trajectory drift(const ShapeSource& source) {
  const Expr reach = setting(source, "amplitude", "1");
  const Expr speed = setting(source, "speed", "0.05", Range::kNotNegative);
  const Expr s = source.reader.graph().elapsed();
  return along_random_line(source, reach * call(Op::kTanh, speed / reach * s), speed);
}

// x = direction speed s. Breaks Assumption 3: the position has no bound.
Trajectory ramp(const ShapeSource& source) {
  const Expr speed = setting(source, "speed", "0.05", Range::kNotNegative);
  Trajectory line = along_random_line(source, speed * source.reader.graph().elapsed(), speed);
  line.bounded = 1 - call(Op::kSign, speed);
  return line;
}

// x_i = a sin(w (exp(growth s) - 1) / growth + phase_i). Breaks Assumption 3: the speed has no
// bound.
Trajectory chirp(const ShapeSource& source) {
  const Expr size = amplitude(source);
  const Expr w = setting(source, "frequency", "0.5");
  const Expr growth = setting(source, "growth", "0.05");
  const Expr angle = w / growth * call(Op::kExpm1, growth * source.reader.graph().elapsed());
  Exprs position;
  for (std::size_t i = 0; i < source.dimension; ++i) {
    const Expr phase = random_phase(source, item_name(source.name + "_phase", i));
    position.push_back(size * call(Op::kSin, angle + phase));
  }
  return {position, source.reader.graph().constant(kInfinity), source.reader.graph().constant(0)};
}

}  // namespace

const std::vector<TrajectoryShape>& trajectory_shapes() {
  static const std::vector<TrajectoryShape> shapes{
      {"constant", {}, constant},
      {"sinusoids", {"terms", "amplitude", "frequency"}, sinusoids},
      {"spline", {"knots", "amplitude", "spacing"}, spline},
      {"steps", {"steps", "amplitude", "spacing", "width"}, steps},
      {"drift", {"amplitude", "speed"}, drift},
      {"ramp", {"speed"}, ramp},
      {"chirp", {"amplitude", "frequency", "growth"}, chirp},
  };
  return shapes;
}

}  // namespace seekbench
