#include "framework/experiment/outside_parts.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "framework/support/input_error.hpp"

namespace seekbench {

std::vector<std::shared_ptr<OutsidePart>> outside_parts(
    const Experiment& experiment, const std::vector<std::size_t>& controllers) {
  std::vector parts{experiment.problem.outside};
  for (std::size_t c = 0; c < experiment.controllers.size(); ++c) {
    if (controllers.empty() || std::ranges::count(controllers, c) > 0)
      parts.push_back(experiment.controllers[c].outside);
  }
  std::erase(parts, nullptr);
  return parts;
}

void attach_code(const Experiment& experiment, const OutsideCodes& codes) {
  for (const auto& part : outside_parts(experiment))
    part->code = part->id < codes.size() ? codes[part->id] : nullptr;
}

void share_code(const Experiment& from, const Experiment& to) {
  const auto given = outside_parts(from);
  const auto needed = outside_parts(to);
  for (std::size_t i = 0; i < needed.size(); ++i) needed[i]->code = given.at(i)->code;
}

std::optional<std::string> missing_code(const Experiment& experiment,
                                        const std::vector<std::size_t>& controllers) {
  Names titles;
  for (const auto& part : outside_parts(experiment, controllers)) {
    if (!part->code && std::ranges::count(titles, part->title()) == 0)
      titles.push_back(part->title());
  }
  if (titles.empty()) return std::nullopt;
  return fmt::format(
      "this needs outside code, {}, and a file never holds or runs code. Run it from Python, on "
      "the experiment that has the code in it",
      join(titles, " and "));
}

void require_code(const Experiment& experiment, const std::vector<std::size_t>& controllers) {
  if (const auto reason = missing_code(experiment, controllers)) throw InputError(*reason);
}

}  // namespace seekbench
