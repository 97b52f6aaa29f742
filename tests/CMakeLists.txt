if(NOT VISCOLB_BUILD_PROGRAMS)
  message(FATAL_ERROR "The tests run the programs: turn VISCOLB_BUILD_PROGRAMS on, or VISCOLB_BUILD_TESTS off.")
endif()
find_package(Catch2 REQUIRED)
include(Catch)
find_package(nlohmann_json 3 REQUIRED)
if(VISCOLB_WITH_VTK)
  find_package(VTK 9 REQUIRED COMPONENTS IOImage IOXML)
  find_package(TIFF REQUIRED)
endif()

# The sanitizers and the emulated device make the kernels ten times slower.
set(is_slow ${VISCOLB_SANITIZE})
if(VISCOLB_BACKEND STREQUAL emulated OR VISCOLB_SANITIZE_HOST)
  set(is_slow ON)
endif()

# The few tests that instantiate kernels of their own.
add_library(viscolb_kernel_tests OBJECT
  core/profiling_test.cpp
  particles/contact_test.cpp
  particles/hand_over_test.cpp
  particles/sparse_solver_test.cpp
  polymer/own_law_test.cpp
  polymer/square_root_test.cpp
  polymer/transport_test.cpp
  surface/fit_test.cpp)
target_include_directories(viscolb_kernel_tests PRIVATE .)
target_link_libraries(viscolb_kernel_tests PRIVATE viscolb viscolb_kernels Catch2::Catch2)
viscolb_enable_warnings(viscolb_kernel_tests)

add_library(viscolb_test_support OBJECT support/leaks.cpp support/main.cpp support/program.cpp support/scenes.cpp)
target_include_directories(viscolb_test_support PUBLIC .)
target_link_libraries(viscolb_test_support PUBLIC viscolb fmt::fmt Catch2::Catch2 PRIVATE nlohmann_json::nlohmann_json)
target_compile_definitions(viscolb_test_support PRIVATE
  VISCOLB_BIN="$<TARGET_FILE_DIR:viscolb-program>" VISCOLB_SOURCE="${PROJECT_SOURCE_DIR}")
# The time goes into the library, which is optimised as usual.
target_compile_options(viscolb_test_support PUBLIC -O0)
viscolb_enable_warnings(viscolb_test_support)

add_executable(viscolb-tests
  core/tensor_test.cpp
  core/threads_test.cpp
  grid/images_test.cpp
  grid/layout_test.cpp
  geometry/curved_walls_test.cpp
  geometry/ellipsoid_test.cpp
  geometry/leaks_test.cpp
  geometry/mesh_test.cpp
  geometry/openings_test.cpp
  geometry/walls_test.cpp
  lb/collision_test.cpp
  lb/newtonian_test.cpp
  lb/thinning_test.cpp
  polymer/models_test.cpp
  polymer/oldroyd_b_test.cpp
  polymer/real_fluids_test.cpp
  particles/conservation_test.cpp
  particles/ellipsoids_test.cpp
  particles/guards_test.cpp
  particles/lees_edwards_test.cpp
  particles/motion_test.cpp
  particles/surface_test.cpp
  particles/traffic_test.cpp
  simulation/checkpoint_test.cpp
  simulation/driving_test.cpp
  simulation/guards_test.cpp
  simulation/properties_test.cpp
  analysis/analysis_test.cpp
  study/fields_test.cpp
  study/study_test.cpp
  validation/bodies_test.cpp
  validation/channels_test.cpp
  validation/fluids_test.cpp
  validation/particles_test.cpp
  validation/planar_test.cpp
  cli/balances_test.cpp
  cli/case_test.cpp
  cli/invariance_test.cpp
  cli/options_test.cpp
  cli/resolution_test.cpp
  cli/rheometer_test.cpp
  cli/steady_test.cpp
  cli/transients_test.cpp)
target_link_libraries(viscolb-tests PRIVATE viscolb_kernel_tests viscolb_test_support viscolb_analysis viscolb_study)
viscolb_enable_warnings(viscolb-tests)
add_dependencies(viscolb-tests viscolb-program viscolb-perf)
if(VISCOLB_WITH_VTK)
  target_sources(viscolb-tests PRIVATE
    cli/geometry_files_test.cpp cli/image_files_test.cpp cli/output_test.cpp cli/resume_test.cpp)
  target_link_libraries(viscolb-tests PRIVATE VTK::IOImage VTK::IOXML TIFF::TIFF ZLIB::ZLIB)
  target_compile_definitions(viscolb-tests PRIVATE VISCOLB_READS_BMP=$<BOOL:${STB_INCLUDE_DIR}>)
  if(DXFLIB_INCLUDE_DIR AND DXFLIB_LIBRARY)
    target_sources(viscolb-tests PRIVATE cli/drawing_files_test.cpp)
  endif()
endif()

if(VISCOLB_WITH_MPI)
  add_executable(viscolb-rank-tests mpi/ranks_test.cpp)
  target_link_libraries(viscolb-rank-tests PRIVATE viscolb_test_support)
  add_executable(viscolb-mpi-consumer consumer/own_communicator.cpp)
  target_link_libraries(viscolb-mpi-consumer PRIVATE viscolb::viscolb MPI::MPI_C)
  target_compile_definitions(viscolb-mpi-consumer PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  viscolb_enable_warnings(viscolb-rank-tests)
  viscolb_enable_warnings(viscolb-mpi-consumer)
  if(VISCOLB_WITH_VTK)
    target_sources(viscolb-tests PRIVATE cli/mpirun_test.cpp)
  endif()

  # Open MPI would refuse root and more ranks than cores, and it never frees all its memory.
  set(on_ranks OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
    PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe PRTE_MCA_hwloc_default_binding_policy=none
    OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_mpi_yield_when_idle=1 OMP_NUM_THREADS=1 ASAN_OPTIONS=detect_leaks=0)
  list(JOIN on_ranks " " launcher)
  set_source_files_properties(cli/mpirun_test.cpp PROPERTIES COMPILE_DEFINITIONS
    "VISCOLB_MPIRUN=\"env ${launcher} ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG}\"")
  function(add_test_on_ranks name ranks)
    add_test(NAME ${name} COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} ${ARGN})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "${on_ranks}" PROCESSORS ${ranks} TIMEOUT 1800)
  endfunction()
  set(rank_counts 2)
  if(NOT is_slow)
    list(APPEND rank_counts 3 4 8)
  endif()
  # Catch2 3.9 and later would shuffle the tests, each rank in its own way.
  set(rank_tests $<TARGET_FILE:viscolb-rank-tests> --order decl)
  foreach(ranks IN LISTS rank_counts)
    add_test_on_ranks(on-${ranks}-ranks ${ranks} ${rank_tests})
  endforeach()
  if(VISCOLB_BACKEND STREQUAL emulated)
    # The others stage their messages through the host.
    add_test_on_ranks(on-2-ranks-with-device-buffers 2 ${rank_tests})
    set_property(TEST on-2-ranks-with-device-buffers APPEND PROPERTY ENVIRONMENT VISCOLB_MPI_BUFFERS=device)
  endif()
  add_test_on_ranks(own-communicator 4 $<TARGET_FILE:viscolb-mpi-consumer>)
endif()

if(VISCOLB_BACKEND STREQUAL emulated)
  set(VISCOLB_OPENMP_PROGRAM ${PROJECT_SOURCE_DIR}/build/openmp/bin/viscolb CACHE FILEPATH "What the results are compared with")
  target_sources(viscolb-tests PRIVATE emulated/emulated_test.cpp)
  set_source_files_properties(emulated/emulated_test.cpp PROPERTIES
    COMPILE_DEFINITIONS VISCOLB_OPENMP_PROGRAM="${VISCOLB_OPENMP_PROGRAM}")
  add_executable(viscolb-planted-faults emulated/planted_faults.cpp)
  target_link_libraries(viscolb-planted-faults PRIVATE viscolb viscolb_kernels)
  viscolb_enable_warnings(viscolb-planted-faults)
  add_dependencies(viscolb-tests viscolb-planted-faults)
endif()

viscolb_unite(viscolb_kernel_tests)
viscolb_unite(viscolb-tests cli "geometry|polymer|lb|validation")

add_executable(viscolb-consumer consumer/shear.cpp)
target_link_libraries(viscolb-consumer PRIVATE viscolb::viscolb)
viscolb_enable_warnings(viscolb-consumer)

add_executable(viscolb-own-model consumer/own_model.cpp)
target_link_libraries(viscolb-own-model PRIVATE viscolb::viscolb viscolb::kernels)
viscolb_enable_warnings(viscolb-own-model)

add_executable(viscolb-study-consumer consumer/study.cpp)
target_link_libraries(viscolb-study-consumer PRIVATE viscolb::study)
viscolb_enable_warnings(viscolb-study-consumer)

if(VISCOLB_WITH_VTK AND VISCOLB_WITH_MPI AND VISCOLB_BACKEND STREQUAL openmp)
  # Other builds compile these. They are here for the linter.
  add_library(viscolb_linted OBJECT EXCLUDE_FROM_ALL
    emulated/device.cpp emulated/emulated_test.cpp emulated/memory.cpp emulated/mpi.cpp emulated/planted_faults.cpp fuzz/parsers.cpp)
  target_link_libraries(viscolb_linted PRIVATE viscolb_test_support viscolb_kernels MPI::MPI_C)
  target_compile_definitions(viscolb_linted PRIVATE OMPI_SKIP_MPICXX VISCOLB_OPENMP_PROGRAM="")
endif()

# Listing the tests starts Kokkos, which a machine that only compiles for a GPU cannot do.
if(NOT VISCOLB_BACKEND MATCHES "cuda|hip")
  set(left_out "~[.]")
  if(is_slow)
    # These run the same code as the rest for longer.
    string(APPEND left_out "~[validation]~[slow]")
  endif()
  if(VISCOLB_SANITIZE_HOST)
    # These call the solver directly, which has no sanitizer here.
    string(APPEND left_out "~[lb]~[polymer]~[particles]~[simulation]~[geometry]~[checkpoint]")
  endif()
  string(COMPARE EQUAL ${VISCOLB_BACKEND} openmp has_threads)
  # Spinning threads of two tests would starve each other, so most tests get one thread and the rest the machine.
  catch_discover_tests(viscolb-tests TEST_SPEC "~[threads]${left_out}" PROPERTIES ENVIRONMENT OMP_NUM_THREADS=1)
  catch_discover_tests(viscolb-tests TEST_SPEC "[threads]${left_out}" PROPERTIES RUN_SERIAL ${has_threads})
else()
  add_test(NAME all COMMAND viscolb-tests)
endif()
add_test(NAME consumer COMMAND viscolb-consumer)
add_test(NAME own-model COMMAND viscolb-own-model)

if(VISCOLB_WITH_VTK)
  # A cluster's build, for the price of one more link.
  add_executable(viscolb-without-vtk)
  target_link_libraries(viscolb-without-vtk PRIVATE
    viscolb_drivers viscolb_analysis viscolb_cli viscolb_study_text viscolb_study_core viscolb_study_without_vtk viscolb)
  add_test(NAME without-vtk COMMAND sh -c "\"$0\" couette --steps 10 --output without-vtk --overwrite && echo succeeded" $<TARGET_FILE:viscolb-without-vtk>)
  set_tests_properties(without-vtk PROPERTIES PASS_REGULAR_EXPRESSION "no VTK.*after 10 steps.*succeeded")
endif()

if(VISCOLB_WITH_VTK AND VISCOLB_WITH_MPI AND NOT is_slow)
  find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter)
  add_test(NAME study-consumer COMMAND viscolb-study-consumer ${PROJECT_SOURCE_DIR}/cases/tutorial.toml)
  foreach(script docs/manual docs/paper scripts/setup)
    cmake_path(GET script FILENAME name)
    add_test(NAME ${name} COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/${script}_test.py)
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "${on_ranks};VISCOLB_BIN=$<TARGET_FILE_DIR:viscolb-program>")
  endforeach()
endif()
