#include "framework/storage/provenance.hpp"

#include <fmt/core.h>
#include <sys/utsname.h>

#include <unistd.h>
#include <array>
#include <fstream>

#include "framework/codegen/module.hpp"
#include "seekbench_version.hpp"

namespace seekbench {
namespace {

std::string processor_name() {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    if (line.starts_with("model name")) return line.substr(line.find(": ") + 2);
  }
  return "unknown processor";
}

// Without the host's name: result files get published.
std::string machine() {
  utsname system{};
  uname(&system);
  return fmt::format("{}, {} {}", processor_name(), system.sysname, system.machine);
}

}  // namespace

std::string product_version() { return kVersion; }

std::string numerics() {
  std::array<char, 64> library{};
  confstr(_CS_GNU_LIBC_VERSION, library.data(), library.size());
  const std::string target = codegen::this_machine().target;
  // AVX2 and AVX-512 round alike, lane for lane.
  return fmt::format("source {}, {}, {}, {}", kSourceHash, kCompiler, library.data(),
                     target.starts_with("AVX") ? "x86 with FMA" : target);
}

Attributes provenance() {
  return {{"version", kVersion},
          {"commit", kCommit},
          {"compiler", kCompiler},
          {"machine", machine()},
          {"simd_target", codegen::this_machine().target},
          {"numerics", numerics()}};
}

}  // namespace seekbench
