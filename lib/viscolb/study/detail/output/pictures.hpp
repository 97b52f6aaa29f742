// The files that take VTK to write. A build without VTK links no_vtk.cpp in place of the files that use it.
#pragma once

#include <array>
#include <string>
#include <viscolb/core/detail/files.hpp>
#include <viscolb/study.hpp>
#include <viscolb/study/detail/fields/field_output.hpp>
#include <viscolb/study/detail/units.hpp>

namespace viscolb::detail::study {

bool has_vtk();

/// The first and the last point along each axis.
inline std::array<int, 6> vtk_extent(const Box& box, int dimensions) {
  return {box.lower[0], box.upper[0], box.lower[1],
          box.upper[1], box.lower[2], dimensions == 3 ? box.upper[2] : box.lower[2]};
}

/// A compressed .vti file with cell data.
void write_vti(const Path& path, const Box& box, const std::vector<NamedField>& fields, const Settings& settings,
               const Units& units);

/// A .vtp file with a point for each sphere, wrapped into the domain.
void write_vtp(const Path& path, const std::vector<ParticleState>& states, const Simulation& simulation,
               const Units& units);

/// The same with each one's surface, as polygons.
void write_surfaces(const Path& path, const std::vector<ParticleState>& states, const Simulation& simulation,
                    const Units& units);

/// A PNG of the speed beside the polymer stress, or beside the pressure if there is no polymer. All ranks call it.
void write_preview(const Path& path, const Simulation& simulation, const Units& units, const std::string& title);

/// A PNG of the walls, particles and openings, in the planes through the middle.
void write_geometry_picture(const Path& path, const Settings& settings, const Units& units, const std::string& title);

/// A PNG of the rheometer's curves.
void write_material_picture(const Path& path, const MaterialFunctions& functions, const std::string& title, bool is_si);

}  // namespace viscolb::detail::study
