# scripts/setup installs all of these on Debian.
find_package(Boost 1.74 CONFIG REQUIRED COMPONENTS context)
find_package(CLI11 2 REQUIRED)
find_package(date 3 REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt 9 REQUIRED)
find_package(HDF5 1.10 REQUIRED COMPONENTS C HL)
find_package(hwy 1.0.3 REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
find_package(NLopt 2.6 CONFIG REQUIRED)
find_package(TBB 2021 REQUIRED)
# These three state no version to CMake. SLEEF 3.5, Xbyak 6.68 and Random123 1.14 are known to work.
find_library(SLEEF_LIBRARY sleef REQUIRED)
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64) # other CPUs get the interpreter
  find_path(XBYAK_INCLUDE_DIR xbyak/xbyak.h REQUIRED)
endif()
find_path(RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)
