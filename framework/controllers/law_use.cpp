#include "framework/controllers/law_use.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "framework/controllers/controller_types.hpp"
#include "framework/support/input_error.hpp"

namespace seekbench {
namespace {

void require_needs(const LawFile& law, const Field& body, const Problem& problem) {
  const std::size_t n = problem.inputs();
  if (n < law.min_inputs || n > law.max_inputs) {
    throw InputError(
        fmt::format("{}: is for at {} {}, but the problem has {}", body.path(),
                    n < law.min_inputs ? "least" : "most",
                    counted(n < law.min_inputs ? law.min_inputs : law.max_inputs, "input"), n));
  }
  for (const std::string& name : law.outputs) {
    if (std::ranges::count(problem.outputs, name, &Output::name) > 0) continue;
    throw InputError(fmt::format("{}: reads the output '{}', which problem.outputs does not have",
                                 body.path(), excerpt(name)));
  }
}

// A continuous law has one more, which makes it digital.
std::vector<LawSetting> settings_offered(const LawFile& law) {
  std::vector<LawSetting> settings = law.settings;
  if (!law.digital) settings.emplace_back().name = "sample_time";
  return settings;
}

bool must_be_positive(const LawSetting& setting) {
  return (setting.range && setting.range->logarithmic) || setting.name == "sample_time";
}

// Empty if the setting may have the value.
std::string rule_against(double value, const LawSetting& setting) {
  if (setting.integer && value != std::floor(value)) return "must be a whole number";
  if (must_be_positive(setting) && value <= 0) return "must be above 0";
  if (setting.above && value <= *setting.above)
    return fmt::format("must be above {}", *setting.above);
  if (setting.at_most && value > *setting.at_most)
    return fmt::format("must be at most {}", *setting.at_most);
  return "";
}

// A range is held to the rules at its ends, or a rare draw would be the first to break one.
void take_in_any_range(Expr item, const LawSetting& setting, const Field& field,
                       ScenarioSpace& space) {
  const auto& range = space.slots()[slot_of(item)].range;
  if (!range) return;
  for (const double end : *range) {
    const std::string rule = rule_against(end, setting);
    if (!rule.empty()) field.refuse(fmt::format("ends at {}, but the setting {}", end, rule));
  }
  if (setting.integer) space.keep_whole(slot_of(item));
}

Value read_setting_value(const Field& field, const LawSetting& setting, const std::string& owner,
                         std::size_t inputs, NumberReader& reader) {
  // In a slot, no delay would still need a history, which is slow.
  if (setting.known == LawSetting::Known::kDelay && field.is_number() && field.number() == 0)
    return reader.graph().constant(0);
  const std::string slot = owner + "." + setting.name;
  const Range range = must_be_positive(setting)                    ? Range::kPositive
                      : setting.known == LawSetting::Known::kDelay ? Range::kNotNegative
                                                                   : Range::kAny;
  Value value = setting.per_input && reader.is_vector(field)
                    ? Value::vector(reader.numbers(field, slot, inputs, range))
                    : Value(reader.number(field, slot, range));
  for (const Expr item : value.items()) take_in_any_range(item, setting, field, reader.space());
  reader.space().add_rule([place = field.path(), setting, items = value.items()](auto values) {
    for (const double item : slot_values(items, values)) {
      const std::string rule = rule_against(item, setting);
      if (!rule.empty()) throw InputError(fmt::format("{}: gives {}, but {}", place, item, rule));
    }
  });
  return value;
}

// What every law knows of its experiment. A name of the law's own hides one of these.
void publish_facts(const LawFile& law, const Field& file, std::size_t inputs,
                   NumberReader& reader) {
  const std::map<std::string, double> facts{{"n", static_cast<double>(inputs)},
                                            {"horizon", reader.horizon()},
                                            {"start_time", reader.start_time()}};
  for (const auto& [name, value] : facts) {
    bool hidden = std::ranges::count(law.outputs, name) > 0;
    for (const char* key : {"settings", "states", "terms", "random"})
      hidden = hidden || (file.has(key) && file.at(key).has(name));
    if (!hidden) reader.publish(name, reader.graph().constant(value));
  }
}

// Unlike a law file's formulas, outside code may see the experiment's parameters.
void show_parameters(const LawFile& law, const NumberReader& reader, OutsidePart& part) {
  if (!part.sees_parameters) return;
  for (const auto& [name, value] : reader.named()) {
    if (name != "sample_time" && std::ranges::count(law.settings, name, &LawSetting::name) == 0)
      part.parameters.insert_or_assign(name, value);
  }
}

void note_for_warnings(const LawSetting& setting, const Value& value, bool is_given,
                       std::size_t inputs, Controller& controller) {
  const Expr first = value.items()[0];
  if (is_given && setting.name == "ratios" && setting.per_input)
    controller.listed_frequencies = value.is_scalar() ? Exprs(inputs, first) : value.items();
  if (is_given) return;
  if (setting.known == LawSetting::Known::kDelay) controller.assumed_delay = first;
  if (setting.known == LawSetting::Known::kLeastCost) controller.assumed_least_cost = first;
}

// It would be drawn at random, and never tuned.
void refuse_own_ranges(std::span<const Slot> slots) {
  for (const Slot& slot : slots) {
    if (!slot.range && !slot.on_grid) continue;
    throw InputError(
        slot.source +
        R"(: a law file's body cannot hold a range or a grid. It names what is tuned as "settings": {"NAME": {"default": 1, "range": [0.1, 10]}}; write NAME here)");
  }
}

}  // namespace

LawFile take_in_law(const Field& field, const std::optional<std::string>& folder) {
  const Field given = field.at("law");
  if (field.has("type")) field.at("type").refuse("cannot go with 'law', which has its own");
  if (!given.is_text() && !given.is_object())
    given.refuse("must be the name of a law of the library, or the path of a law file");
  const std::string text = given.is_text() ? given.text() : given.dump();
  const std::string source = given.is_object() && given.has("name") && given.at("name").is_text()
                                 ? fmt::format("law '{}'", excerpt(given.at("name").text()))
                                 : "law";
  try {
    LawFile law = given.is_text() ? load_law(text, folder) : parse_law(text, source, "law");
    field.set("law", law.json);
    return law;
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", field.path(), error.what()));
  }
}

void read_by_law(const LawFile& law, const Field& field, const Problem& problem,
                 Controller& controller, NumberReader& reader) {
  const std::string origin = fmt::format("{}: {}", field.path(), law.source);
  const Field file = Field::parse(law.json, origin);
  const Field body = Field::parse(law.json, origin);  // as a plain controller
  for (const std::string& key : law_file_keys()) body.erase(key);
  const std::size_t n = problem.inputs();
  require_needs(law, body, problem);
  controller.outputs = law.outputs;

  const std::vector<LawSetting> offered = settings_offered(law);
  Names keys{"law", "name", "read"};
  for (const LawSetting& setting : offered) keys.push_back(setting.name);
  field.allow_only(keys);
  std::map<std::string, Value> given;
  for (const LawSetting& setting : offered) {
    if (!field.has(setting.name)) continue;
    given.emplace(setting.name,
                  read_setting_value(field.at(setting.name), setting, controller.name, n, reader));
  }
  if (field.has("read")) {
    if (!law.digital && !field.has("sample_time"))
      field.at("read").refuse("is for a digital law, which has a 'sample_time'");
    (void)field.at("read").one_of({"start", "end"});
    body.set("read", field.at("read").dump());
  }

  const std::size_t first_own_slot = reader.space().slots().size();
  reader.apart([&] {
    publish_facts(law, file, n, reader);
    for (const LawSetting& setting : law.settings) {
      const Field settings = file.at("settings");
      reader.check_new_name(settings, setting.name);
      const bool is_given = given.contains(setting.name);
      const Value value = is_given ? given.at(setting.name)
                                   : read_setting_value(settings.at(setting.name).at("default"),
                                                        setting, controller.name, n, reader);
      reader.publish(setting.name, value);
      note_for_warnings(setting, value, is_given, n, controller);
    }
    if (!law.digital && given.contains("sample_time")) {
      reader.publish("sample_time", given.at("sample_time"));
      body.set("sample_time", R"("sample_time")");
    }
    read_by_type(body, problem, controller, reader);
  });
  refuse_own_ranges(std::span(reader.space().slots()).subspan(first_own_slot));
  if (controller.outside) show_parameters(law, reader, *controller.outside);
}

}  // namespace seekbench
