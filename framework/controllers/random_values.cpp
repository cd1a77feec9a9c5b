#include "framework/controllers/random_values.hpp"

#include <fmt/core.h>

#include "framework/config/distributions.hpp"
#include "framework/controllers/gains.hpp"
#include "framework/sampling/keyed_draws.hpp"

namespace seekbench {
namespace {

Shape read_size(const Field& field, const Vocabulary& vocabulary, NumberReader& reader) {
  if (field.is_number()) return {field.whole_number(1, kMostStates)};
  if (!field.is_text()) field.refuse("must be a whole number");
  const double size = reader.fixed(reader.signal(field, "", vocabulary), field).value_or(0);
  if (!(size >= 1 && size <= kMostStates && size == std::floor(size))) {
    field.refuse(fmt::format("must be a whole number from 1 to {}, the same in every scenario",
                             kMostStates));
  }
  return {static_cast<std::size_t>(size)};
}

// The key goes by the name alone, so laws that are compared can share their draws.
Value read_random_value(const Field& field, const std::string& name, Expr interval,
                        const Vocabulary& vocabulary, NumberReader& reader) {
  field.allow_only({"uniform", "loguniform", "normal", "choice", "size"});
  Names kinds = field.keys();
  std::erase(kinds, "size");
  if (kinds.size() != 1)
    field.refuse("must name one distribution: uniform, loguniform, normal or choice");
  const Shape shape = field.has("size") ? read_size(field.at("size"), vocabulary, reader) : Shape{};
  const Expr key = stream_key(reader.space(),
                              {"random_key." + name, "The key of the laws' random value " + name},
                              "random value " + name);
  try {
    afford(reader.graph(), 8 * item_count(shape));
    Exprs normals;
    while (normals.size() < item_count(shape))
      normals.push_back(held_normal(key + static_cast<double>(normals.size()), interval));
    return {shape, distributed_as(field.at(kinds[0]), kinds[0], normals, reader)};
  } catch (const BadOperand& fault) {
    throw InputError(fmt::format("{}: {}", field.path(), fault.what()));
  }
}

}  // namespace

void read_random_values(const Field& field, Controller& controller, Vocabulary& vocabulary,
                        NumberReader& reader) {
  if (!field.has("random")) {
    if (field.has("random_interval"))
      field.at("random_interval").refuse("needs the key 'random' beside it");
    return;
  }
  read_sampling(field, controller, reader);
  const Field list = field.at("random");
  std::optional<Expr>& interval = controller.law.random_interval;
  interval = field.has("random_interval")
                 ? read_setting(field, "random_interval", Range::kPositive, controller, reader)
                 : controller.sample_time;
  if (!interval) list.refuse("needs a 'random_interval' or a 'sample_time' beside it");
  for (const std::string& name : list.keys()) {
    reader.check_new_name(list, name);
    add_word(list, name, read_random_value(list.at(name), name, *interval, vocabulary, reader),
             vocabulary, reader);
  }
}

}  // namespace seekbench
