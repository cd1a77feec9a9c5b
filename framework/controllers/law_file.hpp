#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "framework/support/outside_code.hpp"
#include "framework/support/text.hpp"

namespace seekbench {

struct LawSetting {
  // A fact about the problem, which the law must be told.
  enum class Known : std::uint8_t { kNothing, kDelay, kLeastCost };
  struct Range {
    double low = 0;
    double high = 0;
    bool logarithmic = false;
  };

  std::string name;
  std::string description;
  std::optional<double> default_value;  // if it is a plain number, as a tuned setting's is
  std::optional<Range> range;           // without one it is not tuned
  std::optional<double> above;          // this and the next: where the equations hold
  std::optional<double> at_most;
  bool integer = false;
  bool per_input = false;  // it may be a list
  Known known = Known::kNothing;
};

// A controller's equations with named settings, and what is known of them. Its formulas are read
// only when an experiment uses it.
struct LawFile {
  std::string name;
  std::string description;
  std::string citation;
  std::string checked;  // what it was checked against
  std::string source;   // for messages: its path, or "law 'name'"
  std::string json;     // all of it, with its name: a value for a controller's key "law"
  std::vector<LawSetting> settings;
  std::size_t min_inputs = 1;
  std::size_t max_inputs = 1;
  Names outputs;  // of the problem, which it reads
  bool is_from_library = false;
  bool digital = false;
  bool takes_sample_time = false;  // a controller may give it one
  bool outside = false;            // its step is outside code
  OutsideCodes codes = {};         // from a program, for a law that is outside code
};

// The keys that a law file has beside those of a controller.
const Names& law_file_keys();

// Throws InputError, which begins with `source`. `name` is used if the law has none.
LawFile parse_law(const std::string& text, const std::string& source, const std::string& name);

// The library, in alphabetical order.
Names library_laws();
std::string_view library_law_text(const std::string& name);

// A path has a '/' or ends in ".json". It is followed from `folder`; without one, no file is read.
// Throws InputError.
LawFile load_law(const std::string& name_or_path, const std::optional<std::string>& folder);

}  // namespace seekbench
