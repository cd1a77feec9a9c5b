// Where laws come from: the library that is built in, and files.

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "framework/controllers/law_file.hpp"
#include "framework/support/input_error.hpp"
#include "framework/support/shipped_files.hpp"
#include "framework/support/text_file.hpp"

namespace seekbench {
namespace {

constexpr std::size_t kLargestLawBytes = std::size_t{1} << 20U;

}  // namespace

Names library_laws() {
  Names names;
  for (const ShippedFile& file : shipped_files()) {
    if (file.path.starts_with("laws/")) names.push_back(std::filesystem::path(file.path).stem());
  }
  std::ranges::sort(names);
  return names;
}

std::string_view library_law_text(const std::string& name) {
  for (const ShippedFile& file : shipped_files()) {
    if (file.path == "laws/" + name + ".json") return file.text;
  }
  throw InputError(fmt::format("the library has no law '{}'{}", excerpt(name),
                               suggestion(name, library_laws())));
}

LawFile load_law(const std::string& name_or_path, const std::optional<std::string>& folder) {
  if (name_or_path.find('/') == std::string::npos && !name_or_path.ends_with(".json")) {
    LawFile law = parse_law(std::string(library_law_text(name_or_path)),
                            fmt::format("law '{}'", name_or_path), name_or_path);
    law.is_from_library = true;
    return law;
  }
  const std::filesystem::path path = std::filesystem::path(folder.value_or("")) / name_or_path;
  const std::string source = printable(path.string());
  if (!folder) throw InputError(source + ": cannot be read from here; give the law itself");
  std::string text;
  try {
    text = read_text_file(path, kLargestLawBytes);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", source, error.what()));
  }
  return parse_law(text, source, path.stem());
}

}  // namespace seekbench
