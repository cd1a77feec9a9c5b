#include "framework/controllers/gains.hpp"
#include <fmt/format.h>
#include "framework/support/frequency_ratios.hpp"

namespace seekbench {
namespace {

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

}  // namespace

Exprs read_gains(const Field& field, const std::string& name, std::size_t inputs,
                 NumberReader& reader, Range range) {
  if (reader.is_vector(field)) return reader.numbers(field, name, inputs, range);
  Exprs shared(inputs, reader.number(field, name, range));
  return shared;
}

Expr read_setting(const Field& field, const std::string& key, Range range, Controller& controller,
                  NumberReader& reader) {
  return controller.settings[key] =
             reader.number(field.at(key), controller.name + "." + key, range);
}

void read_sampling(const Field& field, Controller& controller, NumberReader& reader) {
  if (field.has("read")) {
    if (!field.has("sample_time"))
      field.at("read").refuse("is for a digital law, which has a 'sample_time'");
    controller.read = field.at("read").one_of({"start", "end"}) == 0 ? Controller::Read::kStart
                                                                     : Controller::Read::kEnd;
  }
  if (!field.has("sample_time") || controller.sample_time) return;
  controller.sample_time = read_setting(field, "sample_time", Range::kPositive, controller, reader);
  controller.departures.emplace_back("sample_time");
}

void read_frequencies(const Field& field, std::size_t inputs, Controller& controller,
                      NumberReader& reader) {
  const std::string name = controller.name + ".omega";
  controller.omega = read_gains(field, name, inputs, reader);
  const bool listed = reader.is_vector(field);
  controller.given_omega = listed ? controller.omega : Exprs{controller.omega[0]};
  if (listed) {
    controller.listed_frequencies = controller.omega;
    return refuse_equal_frequencies(field, controller.omega, reader.space());
  }
  const std::vector<double> ratios = frequency_ratios(inputs);
  for (std::size_t i = 0; inputs > 1 && i < inputs; ++i) {
    controller.omega[i] =
        reader.space().add_formula({item_name(name, i), "A frequency spread from " + field.path()},
                                   ratios[i] * controller.omega[i]);
  }
}

}  // namespace seekbench
