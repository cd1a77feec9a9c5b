#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace seekbench {

// A file that appears under its name whole or not at all. It is written under a temporary name
// beside it, which is removed unless it is published.
class StagedFile {
 public:
  // `folder` is another place for the temporary name, on the same file system.
  StagedFile(std::filesystem::path destination, bool replace,
             const std::filesystem::path& folder = {});
  ~StagedFile();
  StagedFile(const StagedFile&) = delete;
  StagedFile& operator=(const StagedFile&) = delete;

  [[nodiscard]] const std::filesystem::path& path() const { return temporary_; }

  // Forces the closed file to disk and gives it its name.
  void publish();

 private:
  std::filesystem::path destination_;
  std::filesystem::path temporary_;
  bool replace_;
};

// Throws InputError unless a new file can be put at this path.
void check_destination(const std::filesystem::path& path, bool replace);

// A private folder under the system's temporary one, removed with all that is in it.
class ScratchFolder {
 public:
  ScratchFolder();
  ~ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

// Through a StagedFile.
void write_whole_file(const std::filesystem::path& path, std::string_view bytes, bool replace);

// Empty if there is no such file. Throws if there is one that cannot be read.
std::string read_whole_file(const std::filesystem::path& path);

}  // namespace seekbench
