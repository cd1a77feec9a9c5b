#include "framework/controllers/controller.hpp"

#include <fmt/core.h>

#include "framework/controllers/frequencies.hpp"

namespace seekbench {
namespace {

constexpr std::size_t kMostControllers = 256;
constexpr std::size_t kLongestName = 200;

using Settings = std::map<std::string, Expr>;

std::optional<Expr> max_growth(const Settings& settings) {
  if (!settings.contains("max_growth")) return std::nullopt;
  return settings.at("max_growth");
}

struct ControllerType {
  std::string name;
  std::vector<std::pair<std::string, Range>> required;
  Schedule (*schedule)(Graph&, const Settings&);
};

const std::vector<ControllerType>& controller_types() {
  static const std::vector<ControllerType> types{
      {"classical", {}, [](Graph& graph, const Settings&) { return constant_schedule(graph); }},
      {"asymptotic",
       {{"beta", Range::kPositive}, {"r", Range::kPositive}, {"m", Range::kAny}},
       [](Graph&, const Settings& s) {
         return asymptotic_schedule(s.at("beta"), s.at("r"), s.at("m"), max_growth(s));
       }},
      {"exponential",
       {{"lambda", Range::kPositive}, {"p", Range::kAny}},
       [](Graph&, const Settings& s) {
         return exponential_schedule(s.at("lambda"), s.at("p"), max_growth(s));
       }},
  };
  return types;
}

Exprs read_gains(const Field& field, const std::string& name, std::size_t inputs,
                 NumberReader& reader) {
  if (field.is_list()) return reader.numbers(field, name, inputs, Range::kPositive);
  Exprs shared(inputs, reader.number(field, name, Range::kPositive));
  return shared;
}

void refuse_equal_frequencies(const Field& field, const Exprs& omega, ScenarioSpace& space) {
  std::vector<std::size_t> slots;
  for (const Expr frequency : omega) slots.push_back(slot_of(frequency));
  space.add_rule([field, slots](std::span<const double> values) {
    for (std::size_t j = 1; j < slots.size(); ++j) {
      for (std::size_t i = 0; i < j; ++i) {
        if (std::abs(values[slots[i]] - values[slots[j]]) > 1e-12 * values[slots[i]]) continue;
        field.refuse(fmt::format(
            "gives inputs {} and {} the equal frequency {}; they must differ. A single number "
            "chooses distinct ones",
            i + 1, j + 1, values[slots[i]]));
      }
    }
  });
}

void read_frequencies(const Field& field, Controller& controller, NumberReader& reader) {
  const std::size_t inputs = controller.k.size();
  const std::string name = controller.name + ".omega";
  controller.omega = read_gains(field, name, inputs, reader);
  controller.typed_frequencies = field.is_list();
  controller.given_omega = field.is_list() ? controller.omega : Exprs{controller.omega[0]};
  if (field.is_list()) return refuse_equal_frequencies(field, controller.omega, reader.space());
  const std::vector<double> ratios = frequency_ratios(inputs);
  for (std::size_t i = 0; inputs > 1 && i < inputs; ++i) {
    controller.omega[i] =
        reader.space().add_formula({item_name(name, i), "A frequency spread from " + field.path()},
                                   ratios[i] * controller.omega[i]);
  }
}

const ControllerType& read_type(const Field& field) {
  Names keys{"name", "type", "alpha", "omega", "k", "max_growth"};
  const auto allow = [&](const ControllerType& type) {
    for (const auto& setting : type.required) keys.push_back(setting.first);
  };
  if (field.has("type")) {
    allow(choose(field.at("type"), controller_types()));
  } else {
    for (const ControllerType& type : controller_types()) allow(type);
  }
  field.allow_only(keys);
  return choose(field.at("type"), controller_types());
}

std::string read_name(const Field& field, const std::vector<Controller>& earlier) {
  std::string name = field.text();
  if (name.empty() || name.size() > kLongestName) {
    field.refuse(fmt::format("must be 1 to {} bytes long", kLongestName));
  }
  for (const Controller& other : earlier) {
    if (other.name == name) field.refuse("is the name of an earlier controller; names must differ");
  }
  return name;
}

}  // namespace

std::vector<Controller> read_controllers(const Field& list, std::size_t inputs,
                                         NumberReader& reader) {
  std::vector<Controller> controllers;
  for (const Field& field : list.items(1, kMostControllers)) {
    const ControllerType& type = read_type(field);
    Controller controller;
    controller.type = type.name;
    controller.name = read_name(field.at("name", json_quoted(type.name)), controllers);
    auto settings = type.required;
    if (field.has("max_growth")) {
      settings.emplace_back("max_growth", Range::kAtLeastOne);
      controller.departures.emplace_back("max_growth");
    }
    for (const auto& [key, range] : settings) {
      controller.settings[key] = reader.number(field.at(key), controller.name + "." + key, range);
    }
    controller.schedule = type.schedule(reader.graph(), controller.settings);
    controller.alpha = read_gains(field.at("alpha"), controller.name + ".alpha", inputs, reader);
    controller.k = read_gains(field.at("k"), controller.name + ".k", inputs, reader);
    read_frequencies(field.at("omega"), controller, reader);
    controllers.push_back(std::move(controller));
  }
  return controllers;
}

}  // namespace seekbench
