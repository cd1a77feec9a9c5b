#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "framework/config/number_reader.hpp"
#include "framework/controllers/schedule.hpp"

namespace seekbench {

// The paper's law with its settings, as formulas.
struct Controller {
  std::string name;
  std::string type;
  Schedule schedule;
  Exprs alpha;
  Exprs omega;
  Exprs k;
  Exprs given_omega;  // the slots that the user filled: one, or the whole list
  Names departures;   // the keys in use that the theorems do not cover

  bool typed_frequencies = false;        // listed by the user, not spread from one omega
  std::map<std::string, Expr> settings;  // the schedule's numbers, by key

  [[nodiscard]] bool has_theorem() const { return type == "asymptotic" || type == "exponential"; }
};

std::vector<Controller> read_controllers(const Field& list, std::size_t inputs,
                                         NumberReader& reader);

}  // namespace seekbench
