cmake_minimum_required(VERSION 3.22)
project(own_controller CXX)

find_package(seekbench REQUIRED)
add_executable(own_controller main.cpp)
target_link_libraries(own_controller PRIVATE seekbench::seekbench)
