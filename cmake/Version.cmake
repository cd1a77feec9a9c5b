# Run at every build, so that results name the commit that made them.
execute_process(COMMAND git -C ${SOURCE} --git-dir=.git describe --always --dirty --abbrev=12 --exclude=*
                OUTPUT_VARIABLE commit OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
if(NOT commit)
  set(commit unknown)
endif()
file(GLOB_RECURSE sources ${SOURCE}/framework/*.[ch]pp)
foreach(source IN LISTS sources)
  file(SHA256 ${source} one)
  string(SHA256 hash "${hash}${one}")
endforeach()
string(SUBSTRING ${hash} 0 12 hash)
file(CONFIGURE OUTPUT ${OUTPUT} CONTENT [[
#pragma once
namespace seekbench {
inline constexpr const char* kVersion = "@VERSION@";
inline constexpr const char* kCommit = "@commit@";
inline constexpr const char* kSourceHash = "@hash@";
inline constexpr const char* kCompiler = "@COMPILER@";
}
]])
