# The kernel needs vectors of a fixed size.
set(SEEKBENCH_SIMD_TARGETS
    "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")

if(SEEKBENCH_SANITIZE) # each target takes most of a minute to build there, from the same source
  string(REPLACE "(" "(HWY_SSE4|HWY_AVX3|HWY_AVX3_DL|" SEEKBENCH_SIMD_TARGETS ${SEEKBENCH_SIMD_TARGETS})
endif()

# The settings that every target of the project shares.
function(seekbench_configure target)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(${target} PRIVATE fmt::fmt)
  # Eigen's vector code would round differently from one platform to the next. The setting also
  # changes how it allocates, so every target needs the same.
  target_compile_definitions(${target} PRIVATE EIGEN_DONT_VECTORIZE)
  # Contraction would let the optimiser choose where to round, and results could differ by build.
  target_compile_options(${target} PRIVATE -ffp-contract=off -fno-math-errno
                         -Wall -Wextra -Wpedantic -Wconversion -Wno-sign-conversion -Wno-psabi)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_compile_options(${target} PRIVATE -Wno-restrict) # false alarms in std::string: GCC bug 105329
  elseif(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # False alarms wherever a look-up in a table is given a temporary name.
    target_compile_options(${target} PRIVATE -Wno-dangling-reference)
  endif()
  if(SEEKBENCH_WERROR)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  if(SEEKBENCH_SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=address,undefined -fno-sanitize-recover=all
                           -D_GLIBCXX_ASSERTIONS)
    target_link_options(${target} PUBLIC -fsanitize=address,undefined)
  endif()
endfunction()

# Adds every source below the current folder, but for the fuzzers and the fixtures.
function(seekbench_sources target)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "_fuzzer\\.cpp$|/tests/fixtures/")
  target_sources(${target} PRIVATE ${sources})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${SEEKBENCH_UNITY} UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  seekbench_configure(${target})
endfunction()

# Makes `target`, an executable or a shared library, of the sources below the current folder, as the
# object library TARGET_code. Of an inline function's copies the linker keeps the first, so the
# optimised objects go before these.
function(seekbench_front_end target)
  add_library(${target}_code OBJECT)
  seekbench_sources(${target}_code)
  seekbench_optimise(${target}_code -O0)
  target_link_libraries(${target}_code PRIVATE seekbench_analysis ${ARGN})
  target_sources(${target} PRIVATE $<TARGET_OBJECTS:seekbench_framework>
                 $<TARGET_OBJECTS:seekbench_analysis> $<TARGET_OBJECTS:${target}_code>)
  seekbench_configure(${target})
  target_link_libraries(${target} PRIVATE seekbench_analysis ${ARGN})
endfunction()

# Code that is not hot builds faster at a lower level. A project that fetches this one and sets no
# build type gets these levels too.
function(seekbench_optimise target level)
  if(SEEKBENCH_SANITIZE AND NOT level STREQUAL -O0)
    set(level -Og)
  endif()
  target_compile_options(${target} PRIVATE $<$<NOT:$<CONFIG:Debug>>:${level}>)
endfunction()
