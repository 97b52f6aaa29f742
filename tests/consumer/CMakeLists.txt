# A user's project, for an installed viscolb.
cmake_minimum_required(VERSION 3.22)
project(shear LANGUAGES CXX)

find_package(viscolb 0.1 REQUIRED)
add_executable(shear shear.cpp)
target_link_libraries(shear PRIVATE viscolb::viscolb)

add_executable(own-model own_model.cpp)
target_link_libraries(own-model PRIVATE viscolb::viscolb viscolb::kernels)

find_package(viscolb 0.1 REQUIRED COMPONENTS study)
add_executable(study study.cpp)
target_link_libraries(study PRIVATE viscolb::study)
