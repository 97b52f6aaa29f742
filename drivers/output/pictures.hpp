// The files that take VTK to write. A build without VTK links no_vtk.cpp in place of the files that use it.
#pragma once

#include <string>
#include <viscolb/viscolb.hpp>

#include "output/files.hpp"

namespace viscolb::drivers {

bool has_vtk();

/// A compressed .vti file with cell data: velocity, pressure, polymer_stress and cell_map.
void write_vti(const Path& path, const Fields& fields, const Settings& settings);

/// A .vtp file with a point for each sphere, wrapped into the domain.
void write_vtp(const Path& path, const std::vector<ParticleState>& states, const Settings& settings);

/// A PNG of the speed beside the polymer stress, or beside the pressure if there is no polymer.
void write_preview(const Path& path, const Fields& fields, const Settings& settings, const std::string& title);

}  // namespace viscolb::drivers
