find_package(benchmark REQUIRED)

add_executable(seekbench_benchmarks)
seekbench_sources(seekbench_benchmarks)
target_link_libraries(seekbench_benchmarks PRIVATE seekbench_analysis Boost::headers benchmark::benchmark)
target_compile_definitions(seekbench_benchmarks PRIVATE SEEKBENCH_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# Odeint's steppers copy their scratch arrays before first using them.
target_compile_options(seekbench_benchmarks PRIVATE -Wno-uninitialized
                       $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
