#include "framework/config/json_text.hpp"
#include "library/bad_input.hpp"

#include <fmt/format.h>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <stdexcept>
#include <string>
#include <vector>
#include "framework/experiment/experiment.hpp"
#include "framework/forecast/assessment.hpp"
#include "framework/forecast/preflight.hpp"
#include "framework/forecast/warnings.hpp"
#include "framework/runner/campaign.hpp"
#include "framework/storage/result_file.hpp"
#include "framework/storage/staged_file.hpp"
#include "framework/support/parallel.hpp"
#include "framework/support/text_file.hpp"

namespace seekbench {
namespace {

// Sets a value at a path of keys. An empty last key appends to a list.
std::string with_value(const std::string& document, const Names& path, const Json& value) {
  Json root = Json::parse(document);
  Json* at = &root;
  for (const std::string& key : path) {
    if (!at->is_null() && !(key.empty() ? at->is_array() : at->is_object())) {
      throw BadInput(fmt::format("cannot set '{}': it lies within {}", excerpt(join(path, ".")),
                                 excerpt(at->dump())));
    }
    at = key.empty() ? &at->emplace_back() : &(*at)[key];
  }
  *at = value;
  return root.dump(2, ' ', false, Json::error_handler_t::replace);
}

Json parsed(const std::string& text) {
  return with_public_errors([&] { return parse_json_text(text); });
}

Json texts_of(const std::vector<Formula>& formulas) {
  Json list = Json::array();
  for (const Formula& formula : formulas) list.push_back(formula.text());
  return list;
}

}  // namespace

Study::Study(const std::string& json) : json_(parsed(json).dump(2)) {}

Study Study::from_file(const std::string& path) {
  try {
    Study study(read_text_file(path, kLargestExperimentBytes));
    study.folder_ = std::filesystem::path(path).parent_path();
    return study;
  } catch (const std::runtime_error& error) {
    throw BadInput(fmt::format("{}: {}", printable(path), error.what()));
  }
}

void Study::set(const std::string& key, const std::string& json) {
  Names path{""};
  for (const char c : key) {
    if (c == '.') {
      path.emplace_back();
    } else {
      path.back() += c;
    }
  }
  json_ = with_value(json_, path, parsed(json));
}

Formula Study::add_parameter(const std::string& name, const std::string& json) {
  json_ = with_value(json_, {"parameters", name}, parsed(json));
  return Formula::typed(name);
}

std::string Study::dynamics_json(const Dynamics& dynamics) {
  Json object = Json::object();
  for (const auto& state : dynamics.states_) {
    object["states"][state.name]["initial"] = state.value.text();
    if (state.motion)
      object["states"][state.name][state.is_next ? "next" : "derivative"] = state.motion->text();
  }
  for (const auto& [when, jumps] : dynamics.events_) {
    Json event{{"when", when.text()}, {"set", Json::object()}};
    for (const auto& [state, value] : jumps) event["set"][state.text()] = value.text();
    object["events"].push_back(event);
  }
  for (const auto& term : dynamics.terms_) object["terms"][term.name] = term.value.text();
  return object.dump(-1, ' ', false, Json::error_handler_t::replace);
}

void Study::set_cost(const CustomCost& cost) {
  Json problem = Json::parse(dynamics_json(cost));
  problem["cost"] = cost.cost.text();
  problem["initial"] = texts_of(cost.initial);
  if (!cost.optimum.empty()) problem["optimum"] = texts_of(cost.optimum);
  if (cost.maximize) problem["goal"] = "maximize";
  if (cost.error) problem["error"] = cost.error->text();
  for (const auto& [name, output] : cost.outputs) problem["outputs"][name] = output.text();
  const Json before = Json::parse(json_);
  for (const std::string& key : imperfection_keys()) {
    if (before.contains("problem") && before["problem"].contains(key))
      problem[key] = before["problem"][key];
  }
  json_ = with_value(json_, {"problem"}, problem);
}

void Study::add_controller(const CustomController& controller) {
  Json law{{"name", controller.name}, {"type", "custom"}};
  law.update(Json::parse(dynamics_json(controller)));
  law["input"] = controller.inputs.size() == 1 ? Json(controller.inputs[0].text())
                                               : texts_of(controller.inputs);
  if (controller.sample_time) law["sample_time"] = controller.sample_time->text();
  const Json more = parsed(controller.more_keys);
  if (!more.is_object())
    throw BadInput("more_keys must be a JSON object, not " + excerpt(more.dump()));
  law.update(more);
  json_ = with_value(json_, {"controllers", ""}, law);
}

void Study::add_controller(const std::string& json) {
  json_ = with_value(json_, {"controllers", ""}, parsed(json));
}

std::vector<std::string> Study::warnings() const {
  return with_public_errors([&] {
    const Experiment experiment(json_, {}, folder_);
    return find_warnings(experiment, assess_sample(experiment));
  });
}

Results Study::run(const std::string& result_path, const RunOptions& options) const {
  with_public_errors([&] {
    with_threads(options.threads, [&] {
      const Experiment experiment(json_, {}, folder_);
      const WorkEstimate work = estimate_work(experiment);
      refuse_excess_work(experiment, work);
      validate_scenarios(experiment);
      Campaign(experiment,
               {.output = result_path, .replace = options.replace, .restart = options.restart})
          .run(work, [](double /*work*/) {});
    });
  });
  return Results(result_path);
}

}  // namespace seekbench
