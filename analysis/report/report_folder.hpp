#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "framework/support/text.hpp"

namespace seekbench {

// Writes a report's files without losing a user's. It keeps a list of what it wrote, with hashes,
// so a rerun can tell its own files from edited or foreign ones.
class ReportFolder {
 public:
  // Throws InputError if the path cannot be a folder.
  ReportFolder(std::filesystem::path path, bool force);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  // Throws InputError if writing these would replace a user's file. An edited gnuplot script is
  // no obstacle: it is kept and used. Returns those.
  [[nodiscard]] Names check(const Names& names) const;

  void write(const std::string& name, const std::string& bytes);
  // For a file that gnuplot has written.
  void adopt(const std::string& name);
  // Removes what an earlier report wrote, unedited, and this one did not. Then saves the list.
  void finish();

 private:
  [[nodiscard]] bool is_users(const std::string& name) const;
  [[nodiscard]] bool is_restyled(const std::string& name) const;

  std::filesystem::path path_;
  bool force_;
  std::map<std::string, std::uint64_t> earlier_;
  std::map<std::string, std::uint64_t> written_;
};

}  // namespace seekbench
