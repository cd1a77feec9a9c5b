// The textbook scheme: x_i = estimate_i + b_i sin(omega_i t + phase_i), and
// estimate_i' = -k_i LowPass(a_i sin(omega_i t + demodulation_phase_i) HighPass(y)).

#include "framework/controllers/controller_types.hpp"
#include "framework/controllers/gains.hpp"

namespace seekbench {

void read_perturbation(const Field& field, const Problem& problem, Controller& controller,
                       NumberReader& reader) {
  Graph& graph = reader.graph();
  const std::size_t n = problem.inputs();
  const auto gains = [&](const std::string& key, Range range, const char* fallback = nullptr) {
    return read_gains(fallback != nullptr ? field.at(key, fallback) : field.at(key),
                      controller.name + "." + key, n, reader, range);
  };
  read_frequencies(field.at("omega"), n, controller, reader);
  const Exprs k = gains("k", Range::kPositive);
  const Exprs amplitude = gains("amplitude", Range::kPositive);
  const Exprs phase = gains("phase", Range::kAny, "0");
  const Exprs demodulation = gains("demodulation_amplitude", Range::kPositive, "1");
  const Exprs demodulation_phase = gains("demodulation_phase", Range::kAny, "0");
  const Exprs low_pass = field.has("low_pass") ? gains("low_pass", Range::kPositive) : Exprs{};

  Law& law = controller.law;
  Expr y = reading(graph);
  if (field.has("high_pass"))
    y = law.high_pass(y, read_setting(field, "high_pass", Range::kPositive, controller, reader));
  for (std::size_t i = 0; i < n; ++i) {
    const Expr angle = controller.omega[i] * (reader.start_time() + graph.elapsed());
    const auto sine = [&](Expr offset) {
      return call(Op::kCosTurns, angle / kTwoPi + (offset / kTwoPi - 0.25));
    };
    Expr slope = demodulation[i] * sine(demodulation_phase[i]) * y;
    if (!low_pass.empty()) {
      const Expr smoothed = law.add_state(item_name("slope", i), graph.constant(0));
      law.set_derivative(smoothed, low_pass[i] * (slope - smoothed));
      slope = smoothed;
    }
    const Expr estimate = law.add_state(item_name("estimate", i), problem.initial[i]);
    const Expr unwinding =
        controller.omega[i] * (estimate - problem.imperfections.bounds.clamp(i, estimate));
    law.set_derivative(estimate, (problem.maximize ? k[i] : -k[i]) * slope - unwinding);
    law.input.push_back(estimate + amplitude[i] * sine(phase[i]));
    law.phases.push_back(angle);
  }
  law.frequency = controller.omega;
  law.cycles = largest(controller.omega) / kTwoPi * graph.elapsed();
}

}  // namespace seekbench
