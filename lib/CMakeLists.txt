include(backend.cmake)

set(sources
  viscolb/core/detail/array.cpp
  viscolb/core/detail/collective.cpp
  viscolb/core/detail/cores.cpp
  viscolb/core/detail/files.cpp
  viscolb/core/detail/host_loop.cpp
  viscolb/core/detail/memory.cpp
  viscolb/core/detail/profiling.cpp
  viscolb/core/runtime.cpp
  viscolb/core/signal.cpp
  viscolb/core/detail/threads.cpp
  viscolb/grid/detail/cell_set.cpp
  viscolb/grid/detail/halo.cpp
  viscolb/grid/detail/lists.cpp
  viscolb/grid/detail/partition.cpp
  viscolb/grid/detail/routes.cpp
  viscolb/geometry/detail/bounds_tree.cpp
  viscolb/geometry/detail/cell_map.cpp
  viscolb/geometry/detail/displacement.cpp
  viscolb/geometry/detail/duct_flow.cpp
  viscolb/geometry/detail/inflow.cpp
  viscolb/geometry/detail/mesh_topology.cpp
  viscolb/geometry/detail/open_cells.cpp
  viscolb/geometry/detail/outside.cpp
  viscolb/geometry/detail/regions.cpp
  viscolb/geometry/detail/rim.cpp
  viscolb/geometry/shape.cpp
  viscolb/geometry/detail/shape_set.cpp
  viscolb/geometry/detail/shear_planes.cpp
  viscolb/geometry/detail/shell_nesting.cpp
  viscolb/geometry/detail/triangle_mesh.cpp
  viscolb/geometry/detail/triangle_tree.cpp
  viscolb/geometry/detail/volume_balance.cpp
  viscolb/geometry/detail/wall_census.cpp
  viscolb/geometry/detail/wall_layer.cpp
  viscolb/geometry/detail/wall_patches.cpp
  viscolb/surface/detail/fitted_layer.cpp
  viscolb/lb/detail/lattice.cpp
  viscolb/lb/detail/open_links.cpp
  viscolb/lb/detail/rim_flux.cpp
  viscolb/lb/detail/wall_links.cpp
  viscolb/polymer/detail/backflow.cpp
  viscolb/polymer/detail/fitted_surface.cpp
  viscolb/polymer/detail/fitted_walls.cpp
  viscolb/polymer/detail/ghosts.cpp
  viscolb/polymer/detail/homogeneous_flow.cpp
  viscolb/polymer/model.cpp
  viscolb/polymer/detail/polymer.cpp
  viscolb/polymer/detail/transport.cpp
  viscolb/particles/detail/bodies.cpp
  viscolb/particles/detail/cover.cpp
  viscolb/particles/detail/contacts/dynamics.cpp
  viscolb/particles/detail/fitted_particles.cpp
  viscolb/particles/detail/contacts/neighbors.cpp
  viscolb/particles/detail/overlap.cpp
  viscolb/particles/detail/packer.cpp
  viscolb/particles/packing.cpp
  viscolb/particles/particle.cpp
  viscolb/particles/detail/particles.cpp
  viscolb/particles/detail/migration/sharing.cpp
  viscolb/particles/detail/contacts/sparse_solver.cpp
  viscolb/particles/detail/stored_bodies.cpp
  viscolb/particles/detail/surface.cpp
  viscolb/particles/detail/validation.cpp
  viscolb/simulation/detail/added_viscosity.cpp
  viscolb/simulation/detail/checked_settings.cpp
  viscolb/simulation/detail/checkpoint/checkpoint_reader.cpp
  viscolb/simulation/detail/checkpoint/checkpoint_writer.cpp
  viscolb/simulation/detail/engine.cpp
  viscolb/simulation/detail/entrance.cpp
  viscolb/simulation/detail/traffic.cpp
  viscolb/simulation/detail/fluid_checks.cpp
  viscolb/simulation/detail/footprint.cpp
  viscolb/simulation/detail/checkpoint/hdf5_file.cpp
  viscolb/simulation/detail/health.cpp
  viscolb/simulation/detail/observables.cpp
  viscolb/simulation/detail/rheology.cpp
  viscolb/steady/detail/accelerator.cpp
  viscolb/steady/detail/anderson.cpp
  viscolb/steady/detail/coarse_grid.cpp
  viscolb/steady/detail/eligibility.cpp
  viscolb/steady/detail/flow_archive.cpp
  viscolb/steady/detail/interpolation.cpp
  viscolb/steady/detail/rounds.cpp
  viscolb/steady/detail/sketch.cpp
  viscolb/steady/detail/stability_probe.cpp
  viscolb/steady/detail/state_history.cpp
  viscolb/simulation/settings.cpp
  viscolb/simulation/simulation.cpp
  viscolb/simulation/detail/checkpoint/stored_settings.cpp)
if(VISCOLB_WITH_MPI)
  list(APPEND sources viscolb/core/detail/with_mpi.cpp)
else()
  list(APPEND sources viscolb/core/detail/without_mpi.cpp)
endif()
if(VISCOLB_BACKEND STREQUAL emulated)
  list(APPEND sources ../tests/emulated/device.cpp ../tests/emulated/memory.cpp)
  if(VISCOLB_WITH_MPI)
    list(APPEND sources ../tests/emulated/mpi.cpp)
  endif()
else()
  list(APPEND sources viscolb/core/detail/device.cpp)
endif()

# All that a program needs to compile, whichever build of the library it is then linked to.
add_library(viscolb_headers INTERFACE)
target_include_directories(viscolb_headers INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(viscolb_headers INTERFACE cxx_std_17)
target_compile_definitions(viscolb_headers INTERFACE
  $<BUILD_INTERFACE:$<$<OR:$<CONFIG:Debug>,$<BOOL:${VISCOLB_CHECK_BOUNDS}>>:VISCOLB_CHECK_BOUNDS>>)

# It is a source of its own, so that a commit does not recompile the kernels.
set(commit_source ${CMAKE_CURRENT_BINARY_DIR}/commit.cpp)
file(GLOB commit_log ${PROJECT_SOURCE_DIR}/.git/logs/HEAD)
add_custom_command(OUTPUT ${commit_source} DEPENDS ${commit_log} COMMENT "Noting the commit" VERBATIM
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DOUTPUT=${commit_source} -P ${CMAKE_CURRENT_SOURCE_DIR}/commit.cmake)
add_library(viscolb_commit OBJECT ${commit_source})
target_compile_features(viscolb_commit PRIVATE cxx_std_17)
set_target_properties(viscolb_commit PROPERTIES POSITION_INDEPENDENT_CODE ON)

function(viscolb_add_library suffix cpu)
  set(library viscolb${suffix})
  viscolb_add_kernel_flags(viscolb_kernels${suffix} "${cpu}")
  add_library(${library} STATIC ${sources})
  # Private, so that device flags and the instruction set stay out of the programs that use the library.
  target_link_libraries(${library} PUBLIC viscolb_headers PRIVATE viscolb_kernels${suffix} HDF5::HDF5 ZLIB::ZLIB)
  target_compile_definitions(${library} PRIVATE VISCOLB_VERSION="${PROJECT_VERSION}" VISCOLB_BACKEND_NAME="${VISCOLB_BACKEND}")
  if(VISCOLB_WITH_MPI)
    target_link_libraries(${library} PRIVATE MPI::MPI_C)
  endif()
  # MPI's headers would otherwise bring in its C++ bindings, which are another library.
  target_compile_definitions(${library} PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  viscolb_enable_warnings(${library})
  viscolb_unite(${library} "surface|lb" polymer "particles|simulation" steady)
  target_sources(${library} PRIVATE $<TARGET_OBJECTS:viscolb_commit>)
  # For Python's module, and users' shared libraries. GCC would then inline no function that another might replace.
  set_target_properties(${library} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(${library} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
  if(NOT VISCOLB_BACKEND MATCHES "cuda|hip")
    # What is left for the compiler to vectorise is the lists, where its gathers are several times slower than loads.
    target_compile_options(${library} PRIVATE -fno-tree-vectorize)
  endif()
endfunction()

viscolb_add_library("" "${VISCOLB_CPU}")
foreach(cpu IN LISTS faster_cpus)
  viscolb_add_library(_${cpu} ${cpu})
endforeach()
add_library(viscolb::viscolb ALIAS viscolb)
add_library(viscolb::kernels ALIAS viscolb_kernels)

if(VISCOLB_INSTALL)
  include(install.cmake)
endif()

if(VISCOLB_BUILD_STUDY OR VISCOLB_BUILD_PROGRAMS OR VISCOLB_BUILD_PYTHON)
  add_subdirectory(viscolb/study)
  set(viscolb_study_parts ${viscolb_study_parts} PARENT_SCOPE)
endif()
if(VISCOLB_BUILD_PYTHON)
  add_subdirectory(python)
endif()
