cmake_minimum_required(VERSION 3.22)
# VTK's package needs the C language.
project(viscolb VERSION 0.1.0 DESCRIPTION "Viscoelastic flow by lattice Boltzmann and finite volumes" LANGUAGES C CXX)

set(VISCOLB_BACKEND openmp CACHE STRING "Where the kernels run: serial, openmp, cuda or hip")
set_property(CACHE VISCOLB_BACKEND PROPERTY STRINGS serial openmp cuda hip)
set(VISCOLB_CPU native CACHE STRING "Instruction set of the CPU kernels, as -march takes it; empty for the compiler's default")
option(VISCOLB_BUILD_PROGRAMS "Build viscolb and viscolb-perf" ${PROJECT_IS_TOP_LEVEL})
option(VISCOLB_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(VISCOLB_WITH_VTK "Let the program write fields and pictures" ON)
option(VISCOLB_WARNINGS_AS_ERRORS "Stop at a compiler warning" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_CXX_EXTENSIONS OFF)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  # With CUDA, Kokkos puts a launcher of its own in front of the compiler.
  find_program(VISCOLB_CCACHE ccache)
  if(VISCOLB_CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER AND NOT VISCOLB_BACKEND STREQUAL cuda)
    set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_SLOPPINESS=pch_defines,time_macros ${VISCOLB_CCACHE})
  endif()
endif()

function(viscolb_enable_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow $<$<BOOL:${VISCOLB_WARNINGS_AS_ERRORS}>:-Werror>)
endfunction()

# Code that runs no kernel costs more to compile than to run. The sources named after the target are those that
# expand a large header-only library and loop over nothing.
function(viscolb_configure_host_code target)
  viscolb_enable_warnings(${target})
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
  if(ARGN)
    set_source_files_properties(${ARGN} PROPERTIES COMPILE_OPTIONS -O0)
  endif()
endfunction()

find_package(fmt 9 REQUIRED)
add_subdirectory(lib)

if(VISCOLB_BUILD_PROGRAMS)
  find_package(CLI11 2 REQUIRED)
  find_package(nlohmann_json 3 REQUIRED)
  if(VISCOLB_WITH_VTK)
    find_package(VTK 9 QUIET COMPONENTS CommonColor IOImage IOXML RenderingFreeType)
    if(NOT VTK_FOUND)
      message(FATAL_ERROR "Found no VTK 9. Install it, or do without fields and pictures: -DVISCOLB_WITH_VTK=OFF")
    endif()
  endif()
  add_subdirectory(drivers)
  add_subdirectory(perf)
endif()

if(VISCOLB_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
