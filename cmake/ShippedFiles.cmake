# Writes a source file that holds the studies, for 'seekbench init'.
function(seekbench_embed_studies output)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.json *.csv)
  list(FILTER files EXCLUDE REGEX "\\.schema\\.json$")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
  foreach(file IN LISTS files)
    file(READ ${file} text)
    string(APPEND entries "      ShippedFile{\"${file}\", R\"study(${text})study\"},\n")
  endforeach()
  file(CONFIGURE OUTPUT ${output} @ONLY CONTENT [[
#include <array>

#include "experiments/cli/shipped_files.hpp"

namespace seekbench::cli {
std::span<const ShippedFile> shipped_files() {
  static constexpr std::array kFiles{
@entries@  };
  return kFiles;
}
}
]])
endfunction()
