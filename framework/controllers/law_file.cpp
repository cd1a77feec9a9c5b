#include "framework/controllers/law_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "framework/controllers/controller_types.hpp"
#include "framework/support/input_error.hpp"

namespace seekbench {
namespace {

constexpr std::size_t kMostLawSettings = 64;

std::string optional_text(const Field& owner, const std::string& key) {
  return owner.has(key) ? owner.at(key).text() : "";
}

LawSetting::Range read_tuning_range(const Field& field, const LawSetting& setting) {
  const Field range = field.at("range");
  const std::vector<Field> ends = range.items(2, 2);
  const double low = ends[0].number();
  const double high = ends[1].number();
  if (low >= high) range.refuse("must rise, as [low, high]");
  if (setting.integer && (low != std::floor(low) || high != std::floor(high)))
    range.refuse("must be whole numbers, as the setting is an integer");
  if (setting.known != LawSetting::Known::kNothing)
    range.refuse("cannot go with 'known': a fact is not tuned");
  (void)field.at("default").number_in(low, high);
  const bool logarithmic =
      field.has("scale") ? field.at("scale").one_of({"linear", "log"}) == 1 : low > 0;
  if (logarithmic && low <= 0) range.refuse("must be above 0 for a log scale");
  return {low, high, logarithmic};
}

LawSetting read_law_setting(const Field& field, const std::string& name) {
  if (name == "law" || name == "name" || name == "type" || name == "read")
    throw InputError(fmt::format("{}: every controller has this key; rename it", field.path()));
  if (!field.is_object()) field.refuse(R"(must be like {"default": 1, "range": [0.1, 10]})");
  field.allow_only({"default", "range", "scale", "above", "at_most", "integer", "per_input",
                    "known", "description"});
  LawSetting setting;
  setting.name = name;
  setting.description = optional_text(field, "description");
  if (field.has("above")) setting.above = field.at("above").number();
  if (field.has("at_most")) setting.at_most = field.at("at_most").number();
  setting.integer = field.has("integer") && field.at("integer").truth();
  setting.per_input = field.has("per_input") && field.at("per_input").truth();
  if (field.has("known")) {
    setting.known =
        static_cast<LawSetting::Known>(1 + field.at("known").one_of({"delay", "least_cost"}));
  }
  const Field fallback = field.at("default");
  if (fallback.is_object()) fallback.refuse("must be a number, a list or an expression");
  if (fallback.is_number()) setting.default_value = fallback.number();
  if (field.has("range")) {
    setting.range = read_tuning_range(field, setting);
  } else if (field.has("scale")) {
    field.at("scale").refuse("needs the key 'range' beside it");
  }
  return setting;
}

std::vector<LawSetting> read_law_settings(const Field& root) {
  if (!root.has("settings")) return {};
  const Field list = root.at("settings");
  if (list.keys().size() > kMostLawSettings)
    list.refuse(fmt::format("must have at most {} settings", kMostLawSettings));
  std::vector<LawSetting> settings;
  for (const std::string& name : list.keys()) {
    settings.push_back(read_law_setting(list.at(name), name));
    for (const char* key : {"states", "terms", "random"}) {
      if (!root.has(key) || !root.at(key).has(name)) continue;
      throw InputError(fmt::format("{}: the name '{}' is taken by a setting", root.at(key).path(),
                                   excerpt(name)));
    }
  }
  return settings;
}

void read_needs(const Field& root, LawFile& law) {
  law.max_inputs = kMostInputs;
  if (!root.has("needs")) return;
  const Field needs = root.at("needs");
  needs.allow_only({"min_inputs", "max_inputs", "outputs"});
  if (needs.has("min_inputs")) law.min_inputs = needs.at("min_inputs").whole_number(1, kMostInputs);
  if (needs.has("max_inputs"))
    law.max_inputs = needs.at("max_inputs").whole_number(law.min_inputs, kMostInputs);
  if (!needs.has("outputs")) return;
  for (const Field& item : needs.at("outputs").items(0, kMostInputs))
    law.outputs.push_back(item.text());
}

Field parse_from(const std::string& text, const std::string& source) {
  try {
    return Field::parse(text, source);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", source, error.what()));
  }
}

}  // namespace

const Names& law_file_keys() {
  static const Names keys{"description", "citation", "checked", "needs", "settings"};
  return keys;
}

LawFile parse_law(const std::string& text, const std::string& source, const std::string& name) {
  const Field root = parse_from(text, source);
  if (root.has("controllers")) {
    throw InputError(source +
                     ": this is an experiment; a law file holds one of its controllers alone");
  }
  (void)root.at("type", R"("custom")");
  Names keys = controller_keys(root);
  keys.insert(keys.end(), law_file_keys().begin(), law_file_keys().end());
  root.allow_only(keys);

  LawFile law;
  law.name = root.at("name", json_quoted(name)).text();
  if (law.name.empty()) root.at("name").refuse("must not be empty");
  law.description = optional_text(root, "description");
  law.citation = optional_text(root, "citation");
  law.checked = optional_text(root, "checked");
  law.source = source;
  law.settings = read_law_settings(root);
  read_needs(root, law);
  const bool is_set = std::ranges::count(law.settings, "sample_time", &LawSetting::name) > 0;
  if (is_set) (void)root.at("sample_time", R"("sample_time")");
  law.outside = root.has("outside");
  law.digital = root.has("sample_time");
  law.takes_sample_time = is_set || !law.digital;
  law.json = root.dump();
  return law;
}

}  // namespace seekbench
