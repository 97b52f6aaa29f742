# What the two programs share.
add_library(viscolb_cli STATIC cli/arguments.cpp cli/parser.cpp output/files.cpp)
target_include_directories(viscolb_cli PUBLIC .)
target_link_libraries(viscolb_cli PUBLIC viscolb fmt::fmt PRIVATE CLI11::CLI11)
viscolb_configure_host_code(viscolb_cli cli/parser.cpp)

add_executable(viscolb-program
  main.cpp
  run.cpp
  flows/cavity.cpp
  flows/contraction.cpp
  flows/couette.cpp
  flows/cylinder.cpp
  flows/fluid_options.cpp
  flows/four_roll.cpp
  flows/material.cpp
  flows/particle_options.cpp
  flows/poiseuille.cpp
  flows/snowman.cpp
  flows/sphere.cpp
  flows/squirmer.cpp
  flows/suspension.cpp
  output/console.cpp
  output/folder.cpp
  output/summary.cpp)
set_target_properties(viscolb-program PROPERTIES OUTPUT_NAME viscolb)
target_link_libraries(viscolb-program PRIVATE viscolb_cli nlohmann_json::nlohmann_json)
viscolb_configure_host_code(viscolb-program output/summary.cpp)

if(VISCOLB_WITH_VTK)
  target_sources(viscolb-program PRIVATE output/canvas.cpp output/preview.cpp output/vti.cpp output/vtp.cpp)
  target_link_libraries(viscolb-program PRIVATE VTK::CommonColor VTK::IOImage VTK::IOXML VTK::RenderingFreeType)
else()
  target_sources(viscolb-program PRIVATE output/no_vtk.cpp)
endif()
