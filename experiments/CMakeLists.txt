add_executable(seekbench)
seekbench_sources(seekbench)
target_link_libraries(seekbench PRIVATE seekbench_analysis CLI11::CLI11)
set_source_files_properties(cli/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

install(TARGETS seekbench)
install(DIRECTORY ./ DESTINATION ${CMAKE_INSTALL_DATADIR}/seekbench/experiments
        FILES_MATCHING PATTERN *.json PATTERN *.csv PATTERN cli EXCLUDE)
