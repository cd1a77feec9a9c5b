#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "framework/support/text.hpp"

namespace seekbench {

// JSON for output. A number that is not finite becomes null, since JSON has no word for it.
class JsonValue {
 public:
  using Members = std::vector<std::pair<std::string, JsonValue>>;

  // Implicit, so that documents can be written as nested braces.
  JsonValue(double number);
  JsonValue(std::size_t count);
  JsonValue(bool truth);
  JsonValue(const std::string& text);
  JsonValue(const char* text) : JsonValue(std::string(text)) {}
  JsonValue(const std::vector<JsonValue>& items);
  JsonValue(const Names& items) : JsonValue(std::vector<JsonValue>(items.begin(), items.end())) {}
  static JsonValue object(const Members& members);

  // Indented, with a final line end.
  [[nodiscard]] std::string document() const;

 private:
  JsonValue() = default;
  std::string json_;
};

}  // namespace seekbench
