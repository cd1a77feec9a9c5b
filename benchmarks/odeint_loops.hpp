#pragma once

#include <string>
#include <vector>
#include "benchmarks/workload.hpp"

namespace seekbench::benchmarks {

enum class Stepper { kDopri5, kFehlberg78 };

// The sample of "paper", "demo" or "dimension8", one run after another, at an absolute tolerance.
std::vector<Path> odeint_paths(const std::string& workload, Stepper stepper, double tolerance);

// The loosest tolerance, in steps of a factor 1.5, that keeps the error within the target.
double odeint_tolerance_for(const std::string& workload, Stepper stepper, double target);

// The last distance to the optimum in the paper's own example, by Fehlberg 7(8).
double odeint_paper_error(double horizon, double tolerance);

}  // namespace seekbench::benchmarks
