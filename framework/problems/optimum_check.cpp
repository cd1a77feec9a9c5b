#include "framework/problems/optimum_check.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "framework/support/input_error.hpp"

namespace seekbench {
namespace {

constexpr int kCheckedTimes = 24;
constexpr double kAllowedShare = 1e-6;
constexpr const char* kScoreByError =
    ". A goal that is no optimum of the cost goes in problem.error";

// How far the run has to travel: the scale against which the optimum must be right.
double problem_scale(Landscape& landscape, double horizon) {
  double scale = 0;
  for (int k = 0; k < kCheckedTimes; ++k) {
    landscape.set_time(scattered_time(k, horizon));
    scale = std::max(scale, distance(landscape.optimum(), landscape.start()));
  }
  if (scale == 0) scale = length(landscape.start());
  return scale > 0 && std::isfinite(scale) ? scale : 1;
}

double largest_miss(Landscape& landscape, const OptimumQuery& query, bool is_family) {
  const double scale = problem_scale(landscape, query.horizon);
  double worst = 0;
  for (int k = 0; k < kCheckedTimes; ++k) {
    const double elapsed =
        std::max(scattered_time(k, query.horizon), query.is_followed ? 1e-9 * query.horizon : 0);
    landscape.set_time(elapsed);
    const Point stated = landscape.optimum();
    const auto refuse = [&](const std::string& finding) {
      throw InputError(fmt::format("problem.optimum: at t = {:.6g} it is {}, {}{}",
                                   query.start_time + elapsed, landscape.text_of(stated), finding,
                                   finding.ends_with('?') ? "" : kScoreByError));
    };
    landscape.keep_within_bounds(false);
    if (!std::isfinite(landscape.objective(stated) + length(stated))) {
      refuse("where the cost is not finite; both must be finite throughout the horizon");
    }
    if (is_family) continue;  // its optimum is right by construction
    const double allowed = kAllowedShare * scale + 64 * kEpsilon * length(stated);
    // One beyond the bounds can only be an optimum of the cost itself.
    landscape.keep_within_bounds(true);
    landscape.keep_within_bounds(distance(landscape.within_walls(stated), stated) <= allowed);
    const Point found = landscape.descend(stated, scale);
    const double miss = distance(found, stated);
    worst = std::max(worst, miss);
    if (miss <= allowed) continue;
    const char* kind = query.maximize ? "maximiser" : "minimiser";
    if (miss < 1e6 * scale) {
      refuse(
          fmt::format("which is no local {} of the cost; the nearest one found is {}, {:.3g} away",
                      kind, landscape.text_of(found), miss));
    }
    refuse(fmt::format(
        R"(which is no local {} of the cost; from there the cost {} without end, towards {}. )"
        R"(Should problem.goal be "{}"?)",
        kind, query.maximize ? "rises" : "falls", landscape.text_of(found),
        query.maximize ? "minimize" : "maximize"));
  }
  return worst;
}

}  // namespace

double check_optimum(const LandscapeTapes& tapes, std::span<const double> scenario,
                     const OptimumQuery& query) {
  Landscape landscape(tapes, scenario);
  try {
    return largest_miss(landscape, query, tapes.derivatives.outputs().empty());
  } catch (const WorkBudget::Spent&) {
    throw InputError(fmt::format(
        "problem.optimum: the check of {} used up its work budget. Give the optimum more exactly, "
        "or make the cost smooth around it{}",
        landscape.text_of(landscape.optimum()),
        tapes.plant.states > 0 ? ", and start the plant's states near their rest" : ""));
  }
}

}  // namespace seekbench
