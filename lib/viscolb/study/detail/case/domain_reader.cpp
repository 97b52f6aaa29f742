// The domain and its boundaries.
#include <fmt/format.h>

#include <algorithm>
#include <viscolb/study/detail/case/driving.hpp>
#include <viscolb/study/detail/case/settings_reader.hpp>

namespace viscolb::detail::study {
namespace {

constexpr double max_cells = 1e9;

Words face_names(int dimensions) {
  Words names;
  for (int face = 0; face < 2 * dimensions; ++face) names.emplace_back(name_of(static_cast<Face>(face)));
  return names;
}

int place_in(const Words& words, const std::string& word) {
  return static_cast<int>(std::find(words.begin(), words.end(), word) - words.begin());
}

Face read_face(const Section& section) {
  const Words names = face_names(section.units().dimensions);
  return static_cast<Face>(place_in(names, section.word("face", names)));
}

std::optional<Shape> read_region(const Section& section, const Domain& domain) {
  if (!section.has("region")) return {};
  return read_solid(section.table("region"), domain).shape;
}

Inlet read_inlet(const Section& section, const Settings& settings) {
  section.allow({"name", "face", "flow_rate", "velocity", "modulation", "stress", "region"});
  Inlet inlet{section.name("inlet"), read_face(section)};
  if (section.choose({"flow_rate", "velocity"}) == "flow_rate") {
    const Course course = read_course(section, "flow_rate", section.units().flow_rate());
    inlet.flow_rate = course.peak;
    inlet.modulation = course.factor;
  } else {
    const Driving driving = read_driving(section, "velocity", section.units().speed());
    inlet.velocity = driving.steady;
    inlet.modulation = driving.modulation;
    inlet.unsteady_velocity = driving.unsteady;
  }
  for (const Section& stress : section.tables("stress")) inlet.stress.push_back(read_stress(stress));
  if (section.has("stress") && inlet.stress.size() != settings.fluid.modes.size()) {
    section.fail("stress", fmt::format("needs one table for each of the {} modes", settings.fluid.modes.size()));
  }
  inlet.region = read_region(section, settings.domain);
  return inlet;
}

Outlet read_outlet(const Section& section, const Domain& domain) {
  section.allow({"name", "face", "pressure", "modulation", "region"});
  const std::string name = section.name("outlet");
  const Face face = read_face(section);
  const Course course = read_course(section, "pressure", section.units().stress(), 0);
  return {name, face, course.peak, course.factor, read_region(section, domain)};
}

}  // namespace

void read_domain(const Section& section, Settings& settings) {
  section.allow({"size", "cells", "cell_size", "origin", "periodic", "symmetry", "shear_rate", "frozen", "follow",
                 "follow_along"});
  Units& units = section.context().units;
  Domain& domain = settings.domain;
  const std::string key = section.choose({"size", "cells"});
  if (!units.is_si) section.forbid({"cell_size"}, "belongs to units.system = \"si\": in lattice units it is 1");
  if (units.is_si) units.length = section.number("cell_size", Interval::closed(1e-15, 1e6));

  const std::vector<double> extents = section.numbers(key, Interval::above(0));
  if (extents.size() != 2 && extents.size() != 3)
    section.fail(key, "must have two components for a planar flow, or three");
  units.dimensions = domain.dimensions = static_cast<int>(extents.size());
  for (int axis = 0; axis < domain.dimensions; ++axis) {
    const double cells = key == "size" ? extents[axis] / units.length : extents[axis];
    if (cells > max_cells)
      section.fail(key, fmt::format("gives {:.3g} cells along {}, which no memory holds", cells, "xyz"[axis]));
    if (std::abs(cells - std::rint(cells)) > 1e-6 * cells) {
      section.fail(key, fmt::format("must be a whole number of cells along {}, and is {:.7g}", "xyz"[axis], cells));
    }
    domain.cells[axis] = static_cast<int>(std::rint(cells));
    domain.periodic[axis] = false;
  }
  section.context().cells = domain.cells;
  units.origin = section.vector("origin", Vec3{});

  Words axes{"x", "y", "z"};
  axes.resize(domain.dimensions);
  for (const std::string& axis : section.words("periodic", axes)) domain.periodic[place_in(axes, axis)] = true;
  if (section.has("shear_rate")) {
    domain.shear_rate = section.number("shear_rate");
    if (!section.has("periodic")) std::fill_n(domain.periodic.values, domain.dimensions, true);
    section.forbid({"symmetry"}, "cannot go with domain.shear_rate, which needs every axis periodic");
  }
  settings.frozen = section.has("frozen") && section.flag("frozen", false);
  const Words faces = face_names(domain.dimensions);
  for (const std::string& face : section.words("symmetry", faces)) {
    settings.openings.symmetry_planes.push_back(static_cast<Face>(place_in(faces, face)));
  }
}

std::vector<std::vector<SurfacePoint>> read_walls(const Section& root, Settings& settings) {
  std::vector<std::vector<SurfacePoint>> surfaces;
  for (const Section& section : root.tables("walls")) {
    section.allow({"name", "shape", "velocity", "modulation", "pivot"});
    const std::string name = section.name(fmt::format("wall_{}", settings.walls.size()));
    if (!section.has("shape")) section.fail("shape", "is missing");
    if (!section.has("velocity")) section.forbid({"modulation"}, "has no velocity to act on");
    Solid solid = read_solid(section.table("shape"), settings.domain);
    const Driving driving =
        section.has("velocity") ? read_driving(section, "velocity", section.units().speed()) : Driving{};
    const Vec3 pivot = section.units().cell_position(section.vector("pivot", Vec3{}));
    settings.walls.push_back({name, solid.shape, driving.steady, driving.modulation, pivot, driving.unsteady});
    surfaces.push_back(std::move(solid.surface));
  }
  return surfaces;
}

void read_openings(const Section& root, Settings& settings) {
  for (const Section& section : root.tables("inlets"))
    settings.openings.inlets.push_back(read_inlet(section, settings));
  for (const Section& section : root.tables("outlets"))
    settings.openings.outlets.push_back(read_outlet(section, settings.domain));
}

std::vector<Face> open_faces(const Openings& openings) {
  std::vector<Face> faces = openings.symmetry_planes;
  for (const Inlet& inlet : openings.inlets) faces.push_back(inlet.face);
  for (const Outlet& outlet : openings.outlets) faces.push_back(outlet.face);
  return faces;
}

}  // namespace viscolb::detail::study
