# A user's project that fetches viscolb, and may build its own Kokkos.
cmake_minimum_required(VERSION 3.22)
project(shear LANGUAGES C CXX)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)

if(KOKKOS_SOURCES)
  set(Kokkos_ENABLE_OPENMP ON CACHE BOOL "")
  add_subdirectory(${KOKKOS_SOURCES} kokkos)
endif()

include(FetchContent)
FetchContent_Declare(viscolb GIT_REPOSITORY ${VISCOLB_URL} GIT_TAG main)
FetchContent_MakeAvailable(viscolb)

add_executable(shear ../shear.cpp)
target_link_libraries(shear PRIVATE viscolb::viscolb)

add_executable(own-model ../own_model.cpp)
target_link_libraries(own-model PRIVATE viscolb::viscolb viscolb::kernels)
