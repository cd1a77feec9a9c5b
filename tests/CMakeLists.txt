find_package(Catch2 REQUIRED)
find_package(rapidcheck REQUIRED)
# The distribution's Python, which sees the packages that scripts/setup installs.
find_program(SEEKBENCH_PYTHON python3 HINTS /usr/bin REQUIRED)
set(python_tests command/test_*.py)
if(SEEKBENCH_PYTHON_PACKAGE)
  set(SEEKBENCH_PYTHON ${Python_EXECUTABLE})
  list(APPEND python_tests python/test_*.py)
endif()

add_executable(seekbench_tests)
seekbench_sources(seekbench_tests)
target_link_libraries(seekbench_tests PRIVATE seekbench_analysis Catch2::Catch2WithMain rapidcheck hwy::hwy Boost::headers)
target_compile_definitions(seekbench_tests PRIVATE CATCH_CONFIG_FAST_COMPILE ${SEEKBENCH_SIMD_TARGETS})
target_compile_options(seekbench_tests PRIVATE -O0) # the work is in the libraries

# A file's cases carry its name as their tag.
file(GLOB_RECURSE unit_tests CONFIGURE_DEPENDS *_test.cpp)
foreach(file IN LISTS unit_tests)
  cmake_path(GET file STEM name)
  add_test(NAME ${name} COMMAND seekbench_tests --filenames-as-tags --warn NoAssertions "[#${name}]")
  set_tests_properties(${name} PROPERTIES FAIL_REGULAR_EXPRESSION "No test cases matched")
endforeach()

# The Python tests start the command themselves, so a cross build gives them a stand-in.
set(command_folder ${PROJECT_BINARY_DIR})
if(CMAKE_CROSSCOMPILING_EMULATOR)
  set(command_folder ${PROJECT_BINARY_DIR}/emulated)
  list(JOIN CMAKE_CROSSCOMPILING_EMULATOR "' '" emulator)
  file(GENERATE OUTPUT ${command_folder}/seekbench
       CONTENT "#!/bin/sh\nexec '${emulator}' '$<TARGET_FILE:seekbench>' \"$@\"\n"
       FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
endif()

function(add_python_test name file selection)
  add_test(NAME ${name} COMMAND ${SEEKBENCH_PYTHON} -B -m pytest -q -m ${selection} ${file}
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT
                       "SEEKBENCH_BUILD=${command_folder};PYTHONPATH=${PROJECT_BINARY_DIR}/python")
endfunction()

file(GLOB python_tests CONFIGURE_DEPENDS ${python_tests})
foreach(file IN LISTS python_tests)
  cmake_path(GET file STEM name)
  file(STRINGS ${file} all_long REGEX "^pytestmark = pytest.mark.long")
  file(STRINGS ${file} some_long REGEX "pytest.mark.long")
  if(NOT all_long)
    add_python_test(${name} ${file} "not long")
  endif()
  if(some_long)
    add_python_test(${name}_long ${file} long)
    set_tests_properties(${name}_long PROPERTIES LABELS long COST 100)
  endif()
endforeach()
