# A module that the command loads only under an MPI launcher, so a plain run pays nothing for it.
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI QUIET COMPONENTS CXX)
if(NOT MPI_CXX_FOUND)
  message(STATUS "MPI was not found; 'mpirun seekbench run' will be refused")
  return()
endif()

add_library(seekbench_mpi MODULE mpi_link.cpp)
seekbench_configure(seekbench_mpi)
target_link_libraries(seekbench_mpi PRIVATE MPI::MPI_CXX)
set_target_properties(seekbench_mpi PROPERTIES PREFIX "" OUTPUT_NAME seekbench-mpi
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_dependencies(seekbench seekbench_mpi)
install(TARGETS seekbench_mpi DESTINATION ${CMAKE_INSTALL_LIBDIR}/seekbench)
