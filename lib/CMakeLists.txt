include(backend.cmake)

add_library(viscolb STATIC
  viscolb/core/array.cpp
  viscolb/core/memory.cpp
  viscolb/core/runtime.cpp
  viscolb/grid/loops.cpp
  viscolb/geometry/cell_map.cpp
  viscolb/geometry/shape.cpp
  viscolb/geometry/wall_layer.cpp
  viscolb/lb/lattice.cpp
  viscolb/polymer/polymer.cpp
  viscolb/simulation/engine.cpp
  viscolb/simulation/health.cpp
  viscolb/simulation/settings.cpp
  viscolb/simulation/simulation.cpp
  viscolb/analysis/exact.cpp
  viscolb/analysis/plane.cpp
  viscolb/analysis/stagnation_fit.cpp
  viscolb/analysis/steadiness.cpp)
add_library(viscolb::viscolb ALIAS viscolb)

target_include_directories(viscolb PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>)
target_compile_features(viscolb PUBLIC cxx_std_17)
# Private, so that device flags and the instruction set stay out of the programs that use the library.
target_link_libraries(viscolb PRIVATE viscolb_kernels)
set_source_files_properties(viscolb/core/runtime.cpp PROPERTIES COMPILE_DEFINITIONS
  "VISCOLB_VERSION=\"${PROJECT_VERSION}\";VISCOLB_BACKEND_NAME=\"${VISCOLB_BACKEND}\"")
viscolb_enable_warnings(viscolb)
