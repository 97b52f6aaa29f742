if(NOT VISCOLB_BUILD_PROGRAMS)
  message(FATAL_ERROR "The tests run the programs: turn VISCOLB_BUILD_PROGRAMS on, or VISCOLB_BUILD_TESTS off.")
endif()
find_package(Catch2 REQUIRED)
include(Catch)

# The few tests that instantiate kernels of their own.
add_library(viscolb_kernel_tests OBJECT
  particles/contact_test.cpp
  particles/hand_over_test.cpp
  polymer/square_root_test.cpp
  polymer/transport_test.cpp)
target_include_directories(viscolb_kernel_tests PRIVATE .)
target_link_libraries(viscolb_kernel_tests PRIVATE viscolb viscolb_kernels Catch2::Catch2)
viscolb_enable_warnings(viscolb_kernel_tests)

add_executable(viscolb-tests
  support/main.cpp
  support/program.cpp
  core/tensor_test.cpp
  grid/layout_test.cpp
  geometry/curved_walls_test.cpp
  geometry/openings_test.cpp
  geometry/walls_test.cpp
  lb/collision_test.cpp
  lb/newtonian_test.cpp
  polymer/models_test.cpp
  polymer/oldroyd_b_test.cpp
  particles/conservation_test.cpp
  particles/guards_test.cpp
  particles/motion_test.cpp
  simulation/driving_test.cpp
  simulation/guards_test.cpp
  simulation/properties_test.cpp
  analysis/analysis_test.cpp
  validation/channels_test.cpp
  validation/particles_test.cpp
  validation/planar_test.cpp
  cli/options_test.cpp)
target_include_directories(viscolb-tests PRIVATE .)
target_link_libraries(viscolb-tests PRIVATE viscolb_kernel_tests viscolb fmt::fmt Catch2::Catch2 nlohmann_json::nlohmann_json)
set_source_files_properties(support/program.cpp PROPERTIES COMPILE_DEFINITIONS
  "VISCOLB_BIN=\"$<TARGET_FILE_DIR:viscolb-program>\"")
# The time goes into the library, which is optimised as usual.
target_compile_options(viscolb-tests PRIVATE -O0)
viscolb_enable_warnings(viscolb-tests)
add_dependencies(viscolb-tests viscolb-program viscolb-perf)
if(VISCOLB_WITH_VTK)
  target_sources(viscolb-tests PRIVATE cli/output_test.cpp)
  target_link_libraries(viscolb-tests PRIVATE VTK::IOImage VTK::IOXML)
endif()

add_executable(viscolb-consumer consumer/shear.cpp)
target_link_libraries(viscolb-consumer PRIVATE viscolb::viscolb)
viscolb_enable_warnings(viscolb-consumer)

add_executable(viscolb-own-model consumer/own_model.cpp)
target_link_libraries(viscolb-own-model PRIVATE viscolb::viscolb viscolb::kernels)
viscolb_enable_warnings(viscolb-own-model)

# Listing the tests starts Kokkos, which a machine that only compiles for a GPU cannot do.
if(VISCOLB_BACKEND MATCHES "serial|openmp")
  # Spinning threads of two tests would starve each other, so most tests get one thread and the rest the machine.
  catch_discover_tests(viscolb-tests TEST_SPEC "~[threads]~[.]" PROPERTIES ENVIRONMENT OMP_NUM_THREADS=1)
  catch_discover_tests(viscolb-tests TEST_SPEC "[threads]~[.]" PROPERTIES RUN_SERIAL ON)
else()
  add_test(NAME all COMMAND viscolb-tests)
endif()
add_test(NAME consumer COMMAND viscolb-consumer)
add_test(NAME own-model COMMAND viscolb-own-model)
