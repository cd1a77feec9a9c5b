// x_i' = nu sqrt(alpha_i omega_i) cos(omega_i eta + k_i phi y), under each of its schedules.

#include <fmt/format.h>
#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include "framework/controllers/controller_types.hpp"
#include "framework/controllers/gains.hpp"
#include "framework/expression/calculus.hpp"
#include "framework/support/input_error.hpp"

namespace seekbench {
namespace {

class PaperLawReader {
 public:
  PaperLawReader(const Field& field, const Problem& problem, Controller& controller,
                 NumberReader& reader)
      : field_(field), problem_(problem), controller_(controller), reader_(reader) {}

  Expr setting(const std::string& key, Range range) {
    return read_setting(field_, key, range, controller_, reader_);
  }

  // `time_of_growth` gives the elapsed time at which g reaches a value.
  void finish(Schedule schedule, const std::function<Expr(Expr)>& time_of_growth) {
    const std::size_t n = problem_.inputs();
    controller_.alpha = read_gains(field_.at("alpha"), controller_.name + ".alpha", n, reader_);
    controller_.k = read_gains(field_.at("k"), controller_.name + ".k", n, reader_);
    read_frequencies(field_.at("omega"), n, controller_, reader_);

    Exprs cap_times;
    if (const auto growth = departure("max_growth", Range::kAtLeastOne))
      cap_times.push_back(time_of_growth(*growth));
    if (const auto cap = departure("max_frequency", Range::kPositive)) {
      cap_times.push_back(time_of_frequency(schedule, *cap, time_of_growth));
    }
    if (!cap_times.empty() && controller_.type != "classical") {
      schedule = capped(schedule, call(Op::kMin, cap_times.front(), cap_times.back()));
    }
    controller_.schedule = schedule;
    build_law(schedule);
  }

  // The first time at which a rising signal reaches the level, found numerically.
  Expr time_of_level(const std::string& name, Expr signal, Expr level, const Schedule& schedule) {
    return reader_.space().add(
        {{controller_.name + "." + name,
          "The elapsed time at which the cap is reached, or the horizon"}},
        [tape = Tape(Exprs{signal / level, schedule.eta}), horizon = reader_.horizon()](
            const Draw& draw, std::span<double> out) {
          out[0] = first_time_at_cap(Evaluator(tape, draw.values), horizon);
        })[0];
  }

 private:
  std::optional<Expr> departure(const std::string& key, Range range) {
    if (!field_.has(key)) return std::nullopt;
    controller_.departures.push_back(key);
    return setting(key, range);
  }

  Expr time_of_frequency(const Schedule& schedule, Expr cap,
                         const std::function<Expr(Expr)>& time_of_growth) {
    const Expr frequency =
        largest(controller_.omega) * derivative(schedule.eta, reader_.graph().elapsed());
    const Expr first = at_start_time(frequency);
    reader_.space().add_rule([key = field_.at("max_frequency"),
                              tape = Tape(Exprs{first, cap})](auto values) {
      const Evaluator given(tape, values);
      if (given[1] >= given[0] * (1 - 1e-12)) return;
      key.refuse(fmt::format(
          "gives {:g}, but the fastest dither starts at {:g} rad/s; lower omega or raise the cap",
          given[1], given[0]));
    });
    if (controller_.type == "schedule")
      return time_of_level("time_at_max_frequency", frequency, cap, schedule);
    return time_of_growth(call(Op::kSqrt, call(Op::kMax, cap / first, 1)));  // eta' grows as g^2
  }

  void build_law(const Schedule& schedule) {
    Graph& graph = reader_.graph();
    Law& law = controller_.law;
    for (const Expr initial : problem_.initial) law.input.push_back(law.add_state("", initial));
    Expr y = reading(graph);
    if (const auto cutoff = departure("high_pass", Range::kPositive)) {
      y = law.high_pass(y, *cutoff);
      law.offset_filtered = true;
    }
    for (std::size_t i = 0; i < problem_.inputs(); ++i) {
      const Expr x = law.input[i];
      const Expr omega = controller_.omega[i];
      const Expr gain = problem_.maximize ? -controller_.k[i] : controller_.k[i];
      const Expr turns = omega / kTwoPi * (reader_.start_time() + schedule.eta) +
                         gain / kTwoPi * (schedule.phi * y);
      law.turns.push_back(turns);
      law.speed.push_back(call(Op::kSqrt, controller_.alpha[i] * omega) * schedule.nu);
      law.frequency.push_back(omega * derivative(schedule.eta, graph.elapsed()));
      law.phases.push_back(omega * schedule.eta + gain * (schedule.phi * reading(graph)));
      // Beyond a bound the cost is flat in x, so x would stay there if nothing drew it back.
      const Expr unwinding = law.frequency[i] * (x - problem_.imperfections.bounds.clamp(i, x));
      law.set_derivative(x, law.speed[i] * call(Op::kCosTurns, turns) - unwinding);
    }
    law.cycles = largest(controller_.omega) / kTwoPi * (schedule.eta - at_start_time(schedule.eta));
  }

  const Field& field_;
  const Problem& problem_;
  Controller& controller_;
  NumberReader& reader_;
};

}  // namespace

void read_classical(const Field& field, const Problem& problem, Controller& controller,
                    NumberReader& reader) {
  PaperLawReader(field, problem, controller, reader)
      .finish(constant_schedule(reader.graph()), [](Expr never) { return never; });
}

void read_asymptotic(const Field& field, const Problem& problem, Controller& controller,
                     NumberReader& reader) {
  PaperLawReader law(field, problem, controller, reader);
  const Expr beta = law.setting("beta", Range::kPositive);
  const Expr r = law.setting("r", Range::kPositive);
  law.finish(asymptotic_schedule(beta, r, law.setting("m", Range::kAny)),
             [&](Expr g) { return call(Op::kExpm1, r * call(Op::kLog, g)) / beta; });
}

void read_exponential(const Field& field, const Problem& problem, Controller& controller,
                      NumberReader& reader) {
  PaperLawReader law(field, problem, controller, reader);
  const Expr lambda = law.setting("lambda", Range::kPositive);
  law.finish(exponential_schedule(lambda, law.setting("p", Range::kAny)),
             [&](Expr g) { return call(Op::kLog, g) / lambda; });
}

void read_typed_schedule(const Field& field, const Problem& problem, Controller& controller,
                         NumberReader& reader) {
  Vocabulary time_alone;
  time_alone.recorded = false;
  const auto typed = [&](const std::string& key) {
    return reader.signal(field.at(key), controller.name + "." + key, time_alone);
  };
  const Schedule schedule{typed("nu"), typed("phi"), typed("eta") - reader.start_time(),
                          std::nullopt};
  const Expr growth = call(Op::kSqrt, schedule.phi / at_start_time(schedule.phi));
  PaperLawReader law(field, problem, controller, reader);
  law.finish(schedule,
             [&](Expr g) { return law.time_of_level("time_at_max_growth", growth, g, schedule); });

  const Schedule& used = *controller.schedule;
  reader.space().add_rule([field, tape = Tape(Exprs{used.eta, used.nu, used.phi}),
                           start = reader.start_time(), horizon = reader.horizon()](auto values) {
    if (const auto time = first_fault_of_schedule(Evaluator(tape, values), horizon)) {
      throw InputError(
          fmt::format("{}: by t = {:.6g} eta stops rising, or a gain is not finite. Shorten the "
                      "horizon, or set max_growth or max_frequency",
                      field.path(), start + *time));
    }
  });
}

}  // namespace seekbench
