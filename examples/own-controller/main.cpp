// A controller and a cost of one's own, against the classical law.
#include <iostream>
#include <seekbench/seekbench.hpp>

int main() try {
  using seekbench::Formula;
  const Formula t = Formula::time();
  const Formula x = Formula::input(0);
  const Formula y = Formula::measured_cost();

  seekbench::Study study(R"({"name": "own controller", "scenarios": 200, "horizon": 20})");
  const Formula target = study.add_parameter("target", R"({"uniform": [0.5, 1]})");

  seekbench::CustomCost bowl;
  bowl.cost = pow(x - target, 2) + 0.1 * pow(x - target, 4);
  bowl.optimum = {target};
  bowl.initial = {0};
  study.set_cost(bowl);

  // The textbook scheme, with a dither that fades.
  seekbench::CustomController fading;
  fading.name = "fading dither";
  const Formula estimate = fading.add_state("estimate", x);
  const Formula level = fading.add_state("level", y);
  const Formula amplitude = 0.2 * exp(-0.2 * t);
  fading.set_derivative(level, 5 * (y - level));
  fading.set_derivative(estimate, -0.5 / amplitude * (y - level) * sin(50 * t));
  fading.inputs = {estimate + amplitude * sin(50 * t)};
  study.add_controller(fading);

  study.add_controller(R"({"type": "classical", "omega": 50, "alpha": 0.1, "k": 5})");
  std::cout << study.run("own.h5", {.replace = true}).summary();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
