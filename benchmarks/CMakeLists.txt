find_package(benchmark REQUIRED)

add_executable(seekbench_benchmarks)
seekbench_sources(seekbench_benchmarks)
target_link_libraries(seekbench_benchmarks PRIVATE seekbench_analysis Boost::headers benchmark::benchmark)
target_compile_definitions(seekbench_benchmarks PRIVATE SEEKBENCH_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
