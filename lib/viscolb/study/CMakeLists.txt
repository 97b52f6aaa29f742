# The library viscolb::study: case files, units, readers, measurements, the run loop and output.

find_package(nlohmann_json 3 REQUIRED)
find_package(tomlplusplus 3 REQUIRED)
find_package(muparser REQUIRED)
find_package(Iconv REQUIRED)

function(viscolb_add_study_part target)
  list(TRANSFORM ARGN PREPEND detail/)
  add_library(${target} OBJECT EXCLUDE_FROM_ALL ${ARGN})
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_link_libraries(${target} PUBLIC viscolb_headers fmt::fmt)
  viscolb_configure_host_code(${target})
endfunction()

# The benchmark needs these two, and no more.
viscolb_add_study_part(viscolb_study_text arguments.cpp input/text.cpp)
target_link_libraries(viscolb_study_text PRIVATE Iconv::Iconv)
viscolb_unite(viscolb_study_text)

viscolb_add_study_part(viscolb_study_core
  ../study.cpp
  scheme_options.cpp
  case/advice.cpp
  case/case_flow.cpp
  case/comparisons.cpp
  case/controls.cpp
  case/conversion.cpp
  case/domain_reader.cpp
  case/driving.cpp
  case/enclosure.cpp
  case/fluid_reader.cpp
  case/force_reader.cpp
  case/formula.cpp
  case/initial_fields.cpp
  case/node.cpp
  case/observer.cpp
  case/particle_packing.cpp
  case/particle_reader.cpp
  case/periodic_cuts.cpp
  case/probes.cpp
  case/run_reader.cpp
  case/scales.cpp
  case/section.cpp
  case/thin_features.cpp
  case/time_course.cpp
  case/time_step.cpp
  case/transient.cpp
  fields/field_kind.cpp
  fields/field_output.cpp
  fields/field_source.cpp
  input/array_file.cpp
  input/csv.cpp
  input/input_files.cpp
  input/mesh_file.cpp
  input/mesh_formats.cpp
  input/voxels.cpp
  output/folder.cpp
  output/frames.cpp
  output/geometry_view.cpp
  output/growing_table.cpp
  output/screen_text.cpp
  output/summary.cpp
  rheometer/material_functions.cpp
  rheometer/rheometer.cpp
  run/bulk_rheology.cpp
  run/flow_balance.cpp
  run/launch.cpp
  run/options.cpp
  run/run.cpp
  run/run_steady.cpp
  run/set_up.cpp
  run/steadiness.cpp
  run/steady_record.cpp
  run/steady_search.cpp
  run/stored_run.cpp
  shapes/drawing_solid.cpp
  shapes/image_solid.cpp
  shapes/mesh_solid.cpp
  shapes/shape_kind.cpp
  shapes/solid.cpp)
target_link_libraries(viscolb_study_core PRIVATE nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus muparser::muparser)
viscolb_leave_unoptimised(detail/case/node.cpp detail/output/summary.cpp)
viscolb_unite(viscolb_study_core "case|shapes")
set(libraries Iconv::Iconv tomlplusplus::tomlplusplus muparser::muparser fmt::fmt)

viscolb_add_study_part(viscolb_study_without_vtk input/no_vtk.cpp output/no_vtk.cpp)
viscolb_unite(viscolb_study_without_vtk)
set(viscolb_study_files viscolb_study_without_vtk)

if(VISCOLB_WITH_VTK)
  set(vtk_components CommonColor IOImage IOXML RenderingFreeType metaio)
  find_package(VTK 9 QUIET COMPONENTS ${vtk_components})
  if(NOT VTK_FOUND)
    message(FATAL_ERROR "Found no VTK 9. Install it, or do without fields and pictures: -DVISCOLB_WITH_VTK=OFF")
  endif()
  find_package(PNG REQUIRED)
  find_package(TIFF 4.1 REQUIRED)
  list(TRANSFORM vtk_components PREPEND VTK:: OUTPUT_VARIABLE file_libraries)
  list(APPEND file_libraries PNG::PNG TIFF::TIFF)

  set(viscolb_study_files viscolb_study_with_vtk)
  viscolb_add_study_part(viscolb_study_with_vtk
    input/mask_file.cpp
    input/meta_image_file.cpp
    input/outlines.cpp
    input/png_file.cpp
    input/slices.cpp
    input/tiff_file.cpp
    input/tiff_layout.cpp
    input/vti_file.cpp
    output/canvas.cpp
    output/geometry_picture.cpp
    output/log_chart.cpp
    output/material_picture.cpp
    output/preview.cpp
    output/vti.cpp
    output/vtp.cpp)

  # Few package managers have these two.
  find_path(DXFLIB_INCLUDE_DIR dxflib/dl_dxf.h)
  find_library(DXFLIB_LIBRARY dxflib)
  find_path(STB_INCLUDE_DIR stb_image.h PATH_SUFFIXES stb)
  if(DXFLIB_INCLUDE_DIR AND DXFLIB_LIBRARY)
    target_sources(viscolb_study_with_vtk PRIVATE detail/input/drawing_file.cpp)
    target_include_directories(viscolb_study_with_vtk SYSTEM PRIVATE ${DXFLIB_INCLUDE_DIR})
    list(APPEND file_libraries ${DXFLIB_LIBRARY})
  else()
    message(STATUS "Found no dxflib: viscolb will not read drawings")
    target_sources(viscolb_study_with_vtk PRIVATE detail/input/no_dxflib.cpp)
  endif()
  if(STB_INCLUDE_DIR)
    target_sources(viscolb_study_with_vtk PRIVATE detail/input/bmp_file.cpp)
    target_include_directories(viscolb_study_with_vtk SYSTEM PRIVATE ${STB_INCLUDE_DIR})
  else()
    message(STATUS "Found no stb_image.h: viscolb will not read BMP pictures")
    target_sources(viscolb_study_with_vtk PRIVATE detail/input/no_stb.cpp)
  endif()
  target_link_libraries(viscolb_study_with_vtk PRIVATE ${file_libraries})
  viscolb_unite(viscolb_study_with_vtk)
  list(APPEND libraries ${file_libraries})
endif()

# A portable build links these objects once for each instruction set of the solver.
set(parts viscolb_study_text viscolb_study_core ${viscolb_study_files})
set(viscolb_study_parts ${parts} PARENT_SCOPE)

list(TRANSFORM parts REPLACE ".+" "$<TARGET_OBJECTS:\\0>")
add_library(viscolb_study STATIC ${parts})
target_link_libraries(viscolb_study PUBLIC viscolb PRIVATE ${libraries})
set_target_properties(viscolb_study PROPERTIES EXPORT_NAME study LINKER_LANGUAGE CXX)
add_library(viscolb::study ALIAS viscolb_study)

if(VISCOLB_INSTALL)
  install(TARGETS viscolb_study EXPORT viscolb_study)
  install(EXPORT viscolb_study NAMESPACE viscolb:: FILE viscolbStudyTargets.cmake DESTINATION ${config_folder})
  install(FILES ../study.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/viscolb)
  configure_file(viscolbStudy.cmake.in viscolbStudy.cmake @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/viscolbStudy.cmake DESTINATION ${config_folder})
endif()
