cmake_minimum_required(VERSION 3.22)
# The packages of VTK, HDF5 and MPI need the C language.
project(viscolb VERSION 0.1.0 DESCRIPTION "Viscoelastic flow by lattice Boltzmann and finite volumes" LANGUAGES C CXX)
include(GNUInstallDirs)

set(VISCOLB_BACKEND openmp CACHE STRING "Where the kernels run: serial, openmp, cuda, hip or emulated")
set_property(CACHE VISCOLB_BACKEND PROPERTY STRINGS serial openmp cuda hip emulated)
set(VISCOLB_CPU native CACHE STRING "Instruction set of the CPU kernels, as -march takes it; or portable, for any")
set(VISCOLB_FASTER_CPUS "x86-64-v3;x86-64-v4" CACHE STRING "Further instruction sets for the programs of a portable build")
option(VISCOLB_BUILD_PROGRAMS "Build viscolb and viscolb-perf" ${PROJECT_IS_TOP_LEVEL})
option(VISCOLB_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(VISCOLB_BUILD_STUDY "Build viscolb::study, which the programs and Python need in any case" OFF)
option(VISCOLB_BUILD_PYTHON "Build the compiled part of the Python package, as pip does" OFF)
option(VISCOLB_INSTALL "Make the rules for installing" ${PROJECT_IS_TOP_LEVEL})
option(VISCOLB_WITH_VTK "Write fields and pictures" ON)
option(VISCOLB_SANITIZE "Build everything with the address and undefined-behaviour sanitizers" OFF)
option(VISCOLB_SANITIZE_HOST "Only the code that handles users' input, and no kernel" OFF)
option(VISCOLB_CHECK_BOUNDS "Check indices, as a debug build always does" OFF)
option(VISCOLB_UNITY_BUILD "Compile many sources as one, which takes half the processor time" ON)
option(VISCOLB_WARNINGS_AS_ERRORS "Stop at a compiler warning" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_CXX_EXTENSIONS OFF)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  # So that an installed program still finds the libraries of Spack or of a module.
  set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
  # With CUDA, Kokkos puts a launcher of its own in front of the compiler.
  find_program(VISCOLB_CCACHE ccache)
  if(VISCOLB_CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER AND NOT VISCOLB_BACKEND STREQUAL cuda)
    # With relative paths, the folders of build/ share their objects.
    set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${VISCOLB_CCACHE})
  endif()
endif()

function(viscolb_enable_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow $<$<BOOL:${VISCOLB_WARNINGS_AS_ERRORS}>:-Werror>)
endfunction()

set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all -g1)

# Code that runs no kernel costs more to compile than to run.
function(viscolb_configure_host_code target)
  viscolb_enable_warnings(${target})
  if(VISCOLB_SANITIZE OR VISCOLB_SANITIZE_HOST)
    target_compile_options(${target} PRIVATE -O0 ${sanitizers})
  else()
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
  endif()
endfunction()

# For the sources that expand a large header-only library, and loop over nothing.
function(viscolb_leave_unoptimised)
  set_source_files_properties(${ARGN} PROPERTIES COMPILE_OPTIONS -O0)
endfunction()

# With VISCOLB_UNITY_BUILD, the sources of a target share one compilation, since most of the time goes into the headers.
# Each further argument is a pattern of folders that have one of their own, so that several cores have work.
function(viscolb_unite target)
  if(NOT VISCOLB_UNITY_BUILD)
    return()
  endif()
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    set(group rest)
    foreach(folders IN LISTS ARGN)
      if(source MATCHES "(^|/)(${folders})/")
        string(MAKE_C_IDENTIFIER ${folders} group)
      endif()
    endforeach()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  # GCC takes a source that is included for a header, in which an unnamed namespace would be a mistake.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endfunction()

if(PROJECT_IS_TOP_LEVEL AND CMAKE_CXX_COMPILER_ID STREQUAL GNU AND NOT VISCOLB_BACKEND STREQUAL cuda)
  # GCC otherwise spends a tenth of its time in collecting garbage.
  add_compile_options(--param=ggc-min-heapsize=1000000)
endif()

if(VISCOLB_SANITIZE)
  add_compile_options(${sanitizers})
endif()
if(VISCOLB_SANITIZE OR VISCOLB_SANITIZE_HOST)
  add_link_options(-fsanitize=address,undefined)
endif()

if(SKBUILD)
  # Those who install with pip have run no script. It cannot ask them for a password.
  execute_process(COMMAND env VISCOLB_NEVER_SUDO=1 bash ${PROJECT_SOURCE_DIR}/scripts/setup ${VISCOLB_BACKEND} COMMAND_ERROR_IS_FATAL ANY)
endif()

find_package(fmt 9 REQUIRED)
find_package(HDF5 1.10 REQUIRED COMPONENTS C)
find_package(ZLIB REQUIRED)
find_package(MPI QUIET COMPONENTS C)
option(VISCOLB_WITH_MPI "Run on several ranks" ${MPI_C_FOUND})
if(VISCOLB_WITH_MPI AND NOT MPI_C_FOUND)
  message(FATAL_ERROR "Found no MPI. Install one, or do without: -DVISCOLB_WITH_MPI=OFF")
endif()

# A portable build has its programs for further instruction sets too, and picks one when they start.
set(faster_cpus)
if(VISCOLB_CPU STREQUAL portable AND VISCOLB_BUILD_PROGRAMS AND VISCOLB_BACKEND MATCHES "serial|openmp"
   AND CMAKE_SYSTEM_NAME STREQUAL Linux AND CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  if(NOT VISCOLB_FASTER_CPUS MATCHES "^(x86-64-v[34];?)*$")
    message(FATAL_ERROR "VISCOLB_FASTER_CPUS may list x86-64-v3 and x86-64-v4, not '${VISCOLB_FASTER_CPUS}'.")
  endif()
  set(faster_cpus ${VISCOLB_FASTER_CPUS})
endif()
add_subdirectory(lib)

if(VISCOLB_BUILD_PROGRAMS)
  find_package(CLI11 2 REQUIRED)
  find_package(nlohmann_json 3 REQUIRED)
  include(drivers/programs.cmake)
  add_subdirectory(drivers)
  add_subdirectory(perf)
endif()

if(VISCOLB_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

if(VISCOLB_INSTALL AND PROJECT_IS_TOP_LEVEL)
  include(scripts/lib/package.cmake)
endif()
