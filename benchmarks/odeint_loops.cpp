#include "benchmarks/odeint_loops.hpp"

#include "benchmarks/hand_written.hpp"

#include <boost/numeric/odeint/integrate/integrate_adaptive.hpp>
#include <boost/numeric/odeint/integrate/integrate_times.hpp>
#include <boost/numeric/odeint/stepper/generation.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_fehlberg78.hpp>
#include <cmath>
#include <cstddef>

namespace seekbench::benchmarks {
namespace {

namespace odeint = boost::numeric::odeint;

// The sample's first few, which can only lower the worst error.
constexpr std::size_t kScenarios = 4;

template <typename Law>
std::vector<Path> paths_of(const Workload& workload, Stepper stepper, double tolerance) {
  using State = typename Law::State;
  std::vector<double> times = workload.check_times();
  times.insert(times.begin(), 0);
  std::vector<Path> paths;
  for (const Workload::SampleRun& run : workload.sample()) {
    if (run.scenario.index == kScenarios) break;
    const NamedValues values(workload.experiment(), run.scenario.values);
    const Law law(values, workload.experiment().controllers[run.controller].name);
    State x{};
    std::ranges::copy(run.start, x.begin());
    Path& path = paths.emplace_back();
    const auto integrate = [&](auto method) {
      odeint::integrate_times(odeint::make_controlled(tolerance, 0.0, method), std::cref(law), x,
                              times, 1e-3, [&](const State& now, double t) {
                                if (t > 0) path.emplace_back(now.begin(), now.end());
                              });
    };
    if (stepper == Stepper::kDopri5) {
      integrate(odeint::runge_kutta_dopri5<State>());
    } else {
      integrate(odeint::runge_kutta_fehlberg78<State>());
    }
  }
  return paths;
}

}  // namespace

std::vector<Path> odeint_paths(const std::string& workload, Stepper stepper, double tolerance) {
  const auto paths = workload == "paper"       ? paths_of<PaperLaw>
                     : workload == "demo"      ? paths_of<QuadraticLaw<2>>
                     : workload == "functions" ? paths_of<FunctionsLaw>
                     : workload == "plant"     ? paths_of<PlantLaw>
                                               : paths_of<QuadraticLaw<8>>;
  return paths(Workload::named(workload), stepper, tolerance);
}

double odeint_tolerance_for(const std::string& workload, Stepper stepper, double target) {
  double tolerance = 1e-7;
  for (double error = kInfinity; error > target && tolerance > 1e-15;) {
    tolerance /= std::isfinite(error) && error > 8 * target ? 4 : 1.5;
    error = Workload::named(workload).error(odeint_paths(workload, stepper, tolerance));
  }
  return tolerance;
}

double odeint_paper_error(double horizon, double tolerance) {
  const PaperLaw law;
  PaperLaw::State x{-0.9, 0.9};
  odeint::integrate_adaptive(
      odeint::make_controlled(tolerance, 0.0, odeint::runge_kutta_fehlberg78<PaperLaw::State>()),
      std::cref(law), x, 0.0, horizon, 1e-3);
  return std::hypot(x[0] + 1 - law.a1 * std::sin(law.w1 * horizon),
                    x[1] - 1 - law.a2 * std::cos(law.w2 * horizon));
}

}  // namespace seekbench::benchmarks
