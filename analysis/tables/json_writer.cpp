#include "analysis/tables/json_writer.hpp"

#include <fmt/core.h>

#include <cmath>

#include "framework/config/field.hpp"

namespace seekbench {

JsonValue::JsonValue(double number)
    : json_(std::isfinite(number) ? fmt::format("{}", number) : "null") {}
JsonValue::JsonValue(std::size_t count) : json_(std::to_string(count)) {}
JsonValue::JsonValue(bool truth) : json_(truth ? "true" : "false") {}
JsonValue::JsonValue(const std::string& text) : json_(json_quoted(text)) {}

JsonValue::JsonValue(const std::vector<JsonValue>& items) {
  Names parts;
  for (const JsonValue& item : items) parts.push_back(item.json_);
  json_ = "[" + join(parts) + "]";
}

JsonValue JsonValue::object(const Members& members) {
  Names parts;
  for (const auto& [key, value] : members) parts.push_back(json_quoted(key) + ":" + value.json_);
  JsonValue whole;
  whole.json_ = "{" + join(parts) + "}";
  return whole;
}

std::string JsonValue::document() const { return indented_json(json_) + "\n"; }

}  // namespace seekbench
