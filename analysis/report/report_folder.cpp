#include "analysis/report/report_folder.hpp"

#include <fmt/core.h>

#include <sstream>

#include "framework/storage/staged_file.hpp"
#include "framework/support/input_error.hpp"

namespace seekbench {
namespace {

constexpr const char* kListName = ".seekbench-report";

}  // namespace

ReportFolder::ReportFolder(std::filesystem::path path, bool force)
    : path_(std::move(path)), force_(force) {
  std::error_code error;
  if (path_.empty() ||
      (std::filesystem::exists(path_, error) && !std::filesystem::is_directory(path_, error))) {
    throw InputError(fmt::format("the output '{}' must be a folder", printable(path_.string())));
  }
  std::istringstream list(read_whole_file(path_ / kListName));
  std::uint64_t hash = 0;
  for (std::string name; list >> hash >> name;) {
    if (name.find("..") == std::string::npos && name[0] != '/') earlier_[name] = hash;
  }
}

bool ReportFolder::is_users(const std::string& name) const {
  if (force_ || !std::filesystem::exists(path_ / name)) return false;
  return !earlier_.contains(name) ||
         earlier_.at(name) != stable_hash(read_whole_file(path_ / name));
}

bool ReportFolder::is_restyled(const std::string& name) const {
  return name.ends_with(".gp") && earlier_.contains(name) && is_users(name);
}

Names ReportFolder::check(const Names& names) const {
  Names restyled;
  for (const std::string& name : names) {
    const bool redrawn =
        (name.ends_with(".pdf") || name.ends_with(".svg")) && earlier_.contains(name);
    if (is_restyled(name)) {
      restyled.push_back(name);
    } else if (!redrawn && is_users(name)) {
      throw InputError(fmt::format(
          "'{}' was edited, or is not from a report; move it, or pass --force to replace it",
          printable((path_ / name).string())));
    }
  }
  return restyled;
}

void ReportFolder::write(const std::string& name, const std::string& bytes) {
  if (is_restyled(name)) {
    written_[name] = earlier_.at(name);
    return;
  }
  std::filesystem::create_directories((path_ / name).parent_path());
  write_whole_file(path_ / name, bytes, true);
  written_[name] = stable_hash(bytes);
}

void ReportFolder::adopt(const std::string& name) {
  written_[name] = stable_hash(read_whole_file(path_ / name));
}

void ReportFolder::finish() {
  std::string list;
  for (const auto& [name, hash] : earlier_) {
    if (!written_.contains(name) && hash == stable_hash(read_whole_file(path_ / name)))
      std::filesystem::remove(path_ / name);
  }
  for (const auto& [name, hash] : written_) list += fmt::format("{} {}\n", hash, name);
  write_whole_file(path_ / kListName, list, true);
}

}  // namespace seekbench
