# What the two programs share.
add_library(viscolb_cli OBJECT cli/arguments.cpp cli/parser.cpp cli/program.cpp input/text.cpp)
target_include_directories(viscolb_cli PUBLIC .)
target_link_libraries(viscolb_cli PUBLIC viscolb_headers fmt::fmt PRIVATE CLI11::CLI11 Iconv::Iconv)
viscolb_configure_host_code(viscolb_cli cli/parser.cpp)
viscolb_unite(viscolb_cli)

add_library(viscolb_drivers OBJECT
  main.cpp
  case/advice.cpp
  case/case_flow.cpp
  case/comparisons.cpp
  case/conversion.cpp
  case/domain_reader.cpp
  case/drawing_solid.cpp
  case/driving.cpp
  case/enclosure.cpp
  case/fluid_reader.cpp
  case/formula.cpp
  case/image_solid.cpp
  case/mesh_solid.cpp
  case/node.cpp
  case/observer.cpp
  case/particle_reader.cpp
  case/periodic_cuts.cpp
  case/probes.cpp
  case/run_reader.cpp
  case/scales.cpp
  case/section.cpp
  case/solid.cpp
  case/thin_features.cpp
  case/time_course.cpp
  case/time_step.cpp
  case/transient.cpp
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
  flows/towed.cpp
  input/csv.cpp
  input/input_files.cpp
  output/console.cpp
  output/folder.cpp
  output/frames.cpp
  output/geometry_view.cpp
  output/growing_table.cpp
  output/summary.cpp
  run/flow_balance.cpp
  run/interruption.cpp
  run/launch.cpp
  run/options.cpp
  run/run.cpp
  run/set_up.cpp
  run/stored_run.cpp)
target_link_libraries(viscolb_drivers PRIVATE
  viscolb_cli nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus muparser::muparser)
viscolb_configure_host_code(viscolb_drivers case/node.cpp output/summary.cpp)
viscolb_unite(viscolb_drivers case)

add_library(viscolb_without_vtk OBJECT EXCLUDE_FROM_ALL input/no_vtk.cpp output/no_vtk.cpp)
target_link_libraries(viscolb_without_vtk PRIVATE viscolb_cli)
viscolb_configure_host_code(viscolb_without_vtk)

set(files viscolb_without_vtk)
if(VISCOLB_WITH_VTK)
  set(files viscolb_with_vtk)
  add_library(viscolb_with_vtk OBJECT
    input/array_file.cpp
    input/mask_file.cpp
    input/mesh_file.cpp
    input/meta_image_file.cpp
    input/outlines.cpp
    input/plain_mesh.cpp
    input/png_file.cpp
    input/slices.cpp
    input/tiff_file.cpp
    input/tiff_layout.cpp
    input/voxels.cpp
    input/vti_file.cpp
    output/canvas.cpp
    output/geometry_picture.cpp
    output/preview.cpp
    output/vti.cpp
    output/vtp.cpp)
  target_link_libraries(viscolb_with_vtk PRIVATE
    viscolb_cli VTK::CommonColor VTK::IOGeometry VTK::IOImage VTK::IOPLY VTK::IOXML VTK::RenderingFreeType VTK::metaio
    PNG::PNG TIFF::TIFF nlohmann_json::nlohmann_json)
  if(dxflib_FOUND)
    target_sources(viscolb_with_vtk PRIVATE input/drawing_file.cpp)
    target_link_libraries(viscolb_with_vtk PRIVATE PkgConfig::dxflib)
  else()
    message(STATUS "Found no dxflib: the program will not read drawings")
    target_sources(viscolb_with_vtk PRIVATE input/no_dxflib.cpp)
  endif()
  if(STB_INCLUDE_DIR)
    target_sources(viscolb_with_vtk PRIVATE input/bmp_file.cpp)
    target_include_directories(viscolb_with_vtk SYSTEM PRIVATE ${STB_INCLUDE_DIR})
  else()
    message(STATUS "Found no stb_image.h: the program will not read BMP pictures")
    target_sources(viscolb_with_vtk PRIVATE input/no_stb.cpp)
  endif()
  viscolb_configure_host_code(viscolb_with_vtk)
  viscolb_unite(viscolb_with_vtk)
endif()

if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  add_executable(viscolb-launcher launcher.cpp)
  file(RELATIVE_PATH builds ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBEXECDIR}/viscolb)
  target_compile_definitions(viscolb-launcher PRIVATE VISCOLB_BUILDS="${builds}")
  target_compile_features(viscolb-launcher PRIVATE cxx_std_17)
  viscolb_configure_host_code(viscolb-launcher)
endif()

viscolb_add_program(viscolb-program viscolb viscolb_drivers ${files} viscolb_cli viscolb@CPU@)
