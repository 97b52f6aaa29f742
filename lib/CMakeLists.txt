include(backend.cmake)

set(sources
  viscolb/core/array.cpp
  viscolb/core/collective.cpp
  viscolb/core/cores.cpp
  viscolb/core/files.cpp
  viscolb/core/host_loop.cpp
  viscolb/core/memory.cpp
  viscolb/core/runtime.cpp
  viscolb/core/signal.cpp
  viscolb/core/threads.cpp
  viscolb/grid/cell_set.cpp
  viscolb/grid/halo.cpp
  viscolb/grid/lists.cpp
  viscolb/grid/partition.cpp
  viscolb/grid/routes.cpp
  viscolb/geometry/bounds_tree.cpp
  viscolb/geometry/cell_map.cpp
  viscolb/geometry/displacement.cpp
  viscolb/geometry/duct_flow.cpp
  viscolb/geometry/inflow.cpp
  viscolb/geometry/mesh_topology.cpp
  viscolb/geometry/open_cells.cpp
  viscolb/geometry/outside.cpp
  viscolb/geometry/regions.cpp
  viscolb/geometry/rim.cpp
  viscolb/geometry/shape.cpp
  viscolb/geometry/shape_set.cpp
  viscolb/geometry/shell_nesting.cpp
  viscolb/geometry/triangle_mesh.cpp
  viscolb/geometry/triangle_tree.cpp
  viscolb/geometry/volume_balance.cpp
  viscolb/geometry/wall_census.cpp
  viscolb/geometry/wall_layer.cpp
  viscolb/geometry/wall_patches.cpp
  viscolb/surface/fitted_layer.cpp
  viscolb/lb/lattice.cpp
  viscolb/lb/open_links.cpp
  viscolb/lb/rim_flux.cpp
  viscolb/lb/wall_links.cpp
  viscolb/polymer/backflow.cpp
  viscolb/polymer/fitted_surface.cpp
  viscolb/polymer/fitted_walls.cpp
  viscolb/polymer/ghosts.cpp
  viscolb/polymer/model.cpp
  viscolb/polymer/polymer.cpp
  viscolb/polymer/steady_shear.cpp
  viscolb/polymer/transport.cpp
  viscolb/particles/bodies.cpp
  viscolb/particles/cover.cpp
  viscolb/particles/dynamics.cpp
  viscolb/particles/fitted_particles.cpp
  viscolb/particles/neighbors.cpp
  viscolb/particles/overlap.cpp
  viscolb/particles/packing.cpp
  viscolb/particles/particle.cpp
  viscolb/particles/particles.cpp
  viscolb/particles/sharing.cpp
  viscolb/particles/sparse_solver.cpp
  viscolb/particles/stored_bodies.cpp
  viscolb/particles/surface.cpp
  viscolb/particles/validation.cpp
  viscolb/simulation/checked_settings.cpp
  viscolb/simulation/checkpoint_reader.cpp
  viscolb/simulation/checkpoint_writer.cpp
  viscolb/simulation/engine.cpp
  viscolb/simulation/footprint.cpp
  viscolb/simulation/hdf5_file.cpp
  viscolb/simulation/health.cpp
  viscolb/simulation/observables.cpp
  viscolb/simulation/settings.cpp
  viscolb/simulation/simulation.cpp
  viscolb/simulation/stored_settings.cpp
  viscolb/analysis/exact.cpp
  viscolb/analysis/extrapolation.cpp
  viscolb/analysis/plane.cpp
  viscolb/analysis/stagnation_fit.cpp
  viscolb/analysis/steadiness.cpp)
if(VISCOLB_WITH_MPI)
  list(APPEND sources viscolb/core/with_mpi.cpp)
else()
  list(APPEND sources viscolb/core/without_mpi.cpp)
endif()
if(VISCOLB_BACKEND STREQUAL emulated)
  list(APPEND sources ../tests/emulated/device.cpp ../tests/emulated/memory.cpp)
  if(VISCOLB_WITH_MPI)
    list(APPEND sources ../tests/emulated/mpi.cpp)
  endif()
else()
  list(APPEND sources viscolb/core/device.cpp)
endif()

# All that a program needs to compile, whichever build of the library it is then linked to.
add_library(viscolb_headers INTERFACE)
target_include_directories(viscolb_headers INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(viscolb_headers INTERFACE cxx_std_17)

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
  viscolb_unite(${library} "surface|lb" polymer "particles|simulation")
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
