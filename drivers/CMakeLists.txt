# What the two programs share.
add_library(viscolb_cli OBJECT cli/parser.cpp cli/program.cpp)
target_include_directories(viscolb_cli PUBLIC .)
target_link_libraries(viscolb_cli PUBLIC viscolb_headers fmt::fmt PRIVATE CLI11::CLI11)
viscolb_configure_host_code(viscolb_cli)
viscolb_leave_unoptimised(cli/parser.cpp)

# The references and fits of the built-in flows, which the tests use too.
add_library(viscolb_analysis OBJECT
  flows/analysis/exact.cpp
  flows/analysis/extrapolation.cpp
  flows/analysis/plane.cpp
  flows/analysis/stagnation_fit.cpp)
target_include_directories(viscolb_analysis PUBLIC .)
target_link_libraries(viscolb_analysis PUBLIC viscolb_headers fmt::fmt)
viscolb_configure_host_code(viscolb_analysis)
viscolb_unite(viscolb_analysis)

add_library(viscolb_drivers OBJECT
  main.cpp
  cli/commands.cpp
  cli/console.cpp
  cli/signals.cpp
  flows/cavity.cpp
  flows/contraction.cpp
  flows/couette.cpp
  flows/cylinder.cpp
  flows/fluid_options.cpp
  flows/four_roll.cpp
  flows/material.cpp
  flows/particle_options.cpp
  flows/poiseuille.cpp
  flows/sheared.cpp
  flows/snowman.cpp
  flows/sphere.cpp
  flows/squirmer.cpp
  flows/suspension.cpp
  flows/towed.cpp)
target_link_libraries(viscolb_drivers PRIVATE viscolb_cli)
viscolb_configure_host_code(viscolb_drivers)
viscolb_unite(viscolb_drivers)

if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  add_executable(viscolb-launcher launcher.cpp)
  file(RELATIVE_PATH builds ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBEXECDIR}/viscolb)
  target_compile_definitions(viscolb-launcher PRIVATE VISCOLB_BUILDS="${builds}")
  target_compile_features(viscolb-launcher PRIVATE cxx_std_17)
  viscolb_configure_host_code(viscolb-launcher)
endif()

viscolb_add_program(viscolb-program viscolb viscolb_drivers viscolb_analysis viscolb_cli ${viscolb_study_parts} viscolb@CPU@)
