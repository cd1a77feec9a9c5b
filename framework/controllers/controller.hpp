#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "framework/config/number_reader.hpp"
#include "framework/controllers/law.hpp"
#include "framework/controllers/schedule.hpp"
#include "framework/problems/problem.hpp"

namespace seekbench {

// A law with its settings, as formulas.
struct Controller {
  // When a digital law reads, within each hold.
  enum class Read : std::uint8_t { kUnstated, kStart, kEnd };

  std::string name;
  std::string type;
  std::string path;  // of its field, for messages
  Law law;
  std::shared_ptr<OutsidePart> outside;  // if its step is outside code
  std::optional<Names> outputs;          // the problem's that it may read, if not all
  std::optional<Expr> sample_time;
  Read read = Read::kUnstated;
  bool has_own_metrics = false;      // the problem's, which need the full dynamics
  std::optional<Schedule> schedule;  // this, alpha and k for the paper's law only
  Exprs alpha;
  Exprs k;
  Exprs omega;        // empty for a custom law
  Exprs given_omega;  // the slots that the user filled: one, or the whole list
  Names departures;   // the keys in use that the theorems do not cover

  // The frequencies, or their ratios, if the user listed them. They may then resonate.
  Exprs listed_frequencies;
  // A law file's settings for facts that it must be told, where they are left at their defaults.
  std::optional<Expr> assumed_delay;
  std::optional<Expr> assumed_least_cost;
  std::map<std::string, Expr> settings;  // the single numbers, by key

  [[nodiscard]] bool has_theorem() const { return type == "asymptotic" || type == "exponential"; }
};

// Law files are looked for from `folder`; without one, no file is ever read.
std::vector<Controller> read_controllers(const Field& list, const Problem& problem,
                                         NumberReader& reader,
                                         const std::optional<std::string>& folder = {});

}  // namespace seekbench
