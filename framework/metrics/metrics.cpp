#include "framework/metrics/metrics.hpp"

#include <algorithm>
#include <cmath>

#include "framework/metrics/decay.hpp"
#include "framework/metrics/run_cycles.hpp"
#include "framework/metrics/settling.hpp"
#include "framework/support/input_error.hpp"

namespace seekbench {
namespace {

double integral_from(const Timeline& timeline, const Trace& trace, Integrand what,
                     std::size_t first) {
  if (trace.integrals.size() < timeline.intervals()) return kNaN;
  double sum = 0;
  for (std::size_t i = first; i < timeline.intervals(); ++i) sum += trace.integrals[i][what];
  return std::max(sum, 0.0);
}

double tail_rms(const Timeline& timeline, const Trace& trace, Integrand what) {
  const std::size_t first = timeline.first_of_tail();
  return std::sqrt(integral_from(timeline, trace, what, first) /
                   (timeline.horizon() - timeline.start(first)));
}

// Where much of it gathers at a singularity, the integral may have no limit.
double control_effort(const Experiment& experiment, const Trace& trace) {
  const double effort = integral_from(*experiment.timeline, trace, kEffort, 0);
  if (trace.input_jumps && !std::isnan(effort)) return kInfinity;
  return trace.singular_effort > experiment.tolerance * effort ? kNaN : effort;
}

double engine_code(const Experiment& experiment, const Trace& trace) {
  if (experiment.engine->model == Model::kAveraged && trace.averaged_time == 0) return 0;
  return static_cast<double>(experiment.engine - engines().data());
}

void append_conditions(const Conditions& c, std::vector<double>& values) {
  const Assumptions& a = c.assumptions;
  const auto code = [](auto value) { return static_cast<double>(value); };
  values.insert(values.end(),
                {a.kappa1, a.kappa2, code(a.evidence[0].standing), code(a.evidence[1].standing),
                 code(a.evidence[2].standing), code(c.theorem_case), code(c.exponent_in_range),
                 c.gain_product, c.threshold_printed, c.threshold_derived, c.margin_printed,
                 c.margin_derived, code(c.meets_printed()), code(c.meets_derived()),
                 c.guaranteed_decay, c.predicted_decay, c.min_frequency_ratio, c.omega_estimate});
}

}  // namespace

const std::vector<Metric>& run_metrics() {
  using enum Worse;
  const Names no_or_yes{"no", "yes"};
  const Names standings(kStandingNames.begin(), kStandingNames.end());
  static const std::vector<Metric> metrics{
      {"status", "How the run ended; 0 is at the horizon with trusted numbers", kNeither,
       Axis::kNone, Names(kOutcomeNames.begin(), kOutcomeNames.end())},
      {"end_time", "The elapsed time at which the run ended"},
      {"final_error", "The distance to the optimum at the horizon", kHigher},
      {"tail_rms_error", "RMS distance to the optimum over the last fifth of the horizon", kHigher},
      {"peak_error", "The largest distance to the optimum", kHigher},
      {"tail_rms_cost_gap", "RMS of y - y* over the last fifth of the horizon", kHigher},
      {"rate", "Minus the slope of log rms_error on elapsed time s, over the last half", kLower},
      {"rate_r2", "R squared of the fit that gives rate", kLower},
      {"order", "Minus the slope of log rms_error on log(1 + beta s), over the last half", kLower},
      {"order_r2", "R squared of the fit that gives order", kLower},
      {"control_effort", "The integral of |x'|^2 over the horizon; infinite if an input jumps",
       kHigher},
      {"total_cycles", "Cycles of the fastest dither, omega (eta - t0) / 2 pi, to end_time",
       kHigher},
      {"peak_frequency", "The largest omega_i eta' within the horizon, in rad/s", kHigher},
      {"evaluations", "Evaluations of the dynamics, in all passes", kHigher},
      {"error_estimate", "The largest gap to a coarser pass, as a share of the error envelope"},
      {"audit_error", "The same to a much finer pass; NaN for a run that was not audited"},
      {"precision_end",
       "The elapsed time from which the errors are upper bounds, being too small to resolve; NaN "
       "if never"},
      {"engine", "The engine that made the run; simd for an averaged one that never handed over",
       kNeither, Axis::kNone, engine_names()},
      {"handover_time", "The elapsed time at which averaging began; NaN if it never did"},
      {"averaged_time", "How much of the run's time was averaged"},
      {"averaging_error",
       "The largest estimate of what averaging left out, as a share of the RMS error"},
      {"kappa1", "Strong convexity; exact for a family, an estimate for a typed cost"},
      {"kappa2", "The bound on the Hessian; exact for a family, an estimate for a typed cost"},
      {"assumption_1", "Whether the optimum is the only minimiser", kNeither, Axis::kNone,
       standings},
      {"assumption_2", "Whether the cost is strongly convex and smooth", kNeither, Axis::kNone,
       standings},
      {"assumption_3", "Whether the optimum's motion is bounded", kNeither, Axis::kNone, standings},
      {"theorem_case", "The theorem and case that cover the run", kNeither, Axis::kNone,
       Names(kTheoremCaseNames.begin(), kTheoremCaseNames.end())},
      {"exponent_in_range", "Whether p or m is in that case's range", kNeither, Axis::kNone,
       no_or_yes},
      {"gain_product", "The least k_i alpha_i"},
      {"threshold_printed", "The gain threshold as the paper prints it"},
      {"threshold_derived", "The gain threshold as the proof's steps give it"},
      {"margin_printed", "What the printed threshold bounds, over that threshold"},
      {"margin_derived", "gain_product over threshold_derived"},
      {"meets_printed", "Whether every condition holds, as printed", kNeither, Axis::kNone,
       no_or_yes},
      {"meets_derived", "Whether every condition holds, as derived", kNeither, Axis::kNone,
       no_or_yes},
      {"guaranteed_decay",
       "The rate (exponential) or order (asymptotic) that the proof then gives"},
      {"predicted_decay", "The rate or order that averaging predicts"},
      {"min_frequency_ratio", "The least Omega_i / (omega_i eta') along the optimum"},
      {"omega_estimate", "The omega_1 above which min_frequency_ratio is positive"},
      {"rms_error", "Time-weighted RMS distance to the optimum in each window", kNeither,
       Axis::kWindow},
      {"window_cycles", "Cycles of the fastest dither up to each window's centre", kNeither,
       Axis::kWindow},
      {"time_to_target",
       "The elapsed time from which the error stays within the target; infinite (censored) if "
       "never",
       kHigher, Axis::kTarget},
      {"cycles_to_target", "Cycles of the fastest dither up to time_to_target", kHigher,
       Axis::kTarget},
  };
  return metrics;
}

const Metric& metric_named(const std::string& name) {
  Names known;
  for (const Metric& metric : run_metrics()) {
    if (metric.name == name) return metric;
    known.push_back(metric.name);
  }
  throw InputError("unknown metric '" + excerpt(name) + "'" + suggestion(name, known));
}

const Metric& ranking_metric(const std::string& name) {
  Names known;
  for (const Metric& metric : run_metrics()) {
    if (metric.worse == Worse::kNeither || metric.axis != Axis::kNone) continue;
    if (metric.name == name) return metric;
    known.push_back(metric.name);
  }
  throw InputError("cannot rank by '" + excerpt(name) + "'" + suggestion(name, known));
}

std::string label_of(const Metric& metric) {
  std::string label = metric.name;
  std::ranges::replace(label, '_', ' ');
  if (const std::size_t at = label.find("rms"); at != std::string::npos)
    label.replace(at, 3, "RMS");
  return label;
}

std::size_t metric_offset(const Metric& metric, const Settings& settings) {
  std::size_t offset = 0;
  for (const Metric* earlier = run_metrics().data(); earlier != &metric; ++earlier)
    offset += axis_length(earlier->axis, settings);
  return offset;
}

std::size_t axis_length(Axis axis, const Settings& settings) {
  if (axis == Axis::kWindow) return settings.windows;
  return axis == Axis::kTarget ? settings.targets.size() : 1;
}

std::vector<double> window_rms_errors(const Timeline& timeline, const Trace& trace) {
  std::vector<double> rms(timeline.windows(), 0);
  for (std::size_t i = 0; i < timeline.intervals(); ++i) {
    rms[timeline.window_of(i)] +=
        i < trace.integrals.size() ? trace.integrals[i][kSquaredError] : kNaN;
  }
  const double length = timeline.horizon() / static_cast<double>(timeline.windows());
  for (double& value : rms) value = std::sqrt(value / length);
  return rms;
}

void measure(const Experiment& experiment, const Scenario& scenario, const SolvedRun& run,
             const Conditions& conditions, std::vector<double>& values) {
  const Timeline& timeline = *experiment.timeline;
  const Trace& trace = run.solution.trace;
  RunCycles clock(experiment.systems[run.controller], scenario, timeline, trace);
  const auto& settings = experiment.controllers[run.controller].settings;
  const double beta = settings.contains("beta") ? scenario[slot_of(settings.at("beta"))] : 1;
  const std::vector<double> rms = window_rms_errors(timeline, trace);
  const std::size_t resolved = windows_before(trace.precision_end, timeline.horizon(), rms.size());
  const auto center = [&](std::size_t window) { return timeline.window_center(window); };
  const LineFit rate = fit_resolved_decay(rms, resolved, center);
  const LineFit order = fit_resolved_decay(
      rms, resolved, [&](std::size_t window) { return std::log1p(beta * center(window)); });
  values.insert(values.end(),
                {static_cast<double>(run.solution.outcome),
                 trace.end_time,
                 trace.final_error,
                 tail_rms(timeline, trace, kSquaredError),
                 trace.peak_error,
                 tail_rms(timeline, trace, kSquaredCostGap),
                 -rate.slope,
                 rate.r_squared,
                 -order.slope,
                 order.r_squared,
                 control_effort(experiment, trace),
                 clock.at(trace.end_time),
                 clock.is_counted() ? trace.peak_frequency : run.forecast.peak_frequency,
                 run.solution.evaluations,
                 run.solution.disagreement,
                 run.solution.audit,
                 trace.precision_end,
                 engine_code(experiment, trace),
                 trace.handover_time,
                 trace.averaged_time,
                 trace.neglect});
  append_conditions(conditions, values);
  values.insert(values.end(), rms.begin(), rms.end());
  for (std::size_t w = 0; w < rms.size(); ++w)
    values.push_back(clock.at(timeline.window_center(w)));
  std::vector<double> settling = trace.settling_times;
  settling.resize(experiment.targets.size(), kNaN);
  settling =
      settled_times(settling, experiment.targets, timeline.horizon(), rms, trace.precision_end);
  values.insert(values.end(), settling.begin(), settling.end());
  for (const double time : settling) values.push_back(clock.at(time));
}

}  // namespace seekbench
