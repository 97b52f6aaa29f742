#include <fmt/format.h>

#include <algorithm>
#include <viscolb/grid/detail/layout.hpp>
#include <viscolb/study/detail/shapes/solid.hpp>

namespace viscolb::detail::study {
namespace {

/// A mask among the cells. A single page is extruded along z.
struct PlacedMask {
  Mask mask;
  Vec3 corner;
  Vec3 spacing;

  int dimensions() const { return mask.frame.voxels[2] == 1 ? 2 : 3; }
  bool is_solid(const Cell& voxel) const { return mask.box().contains(voxel) && mask.is_solid(voxel); }

  Bounds bounds() const {
    Bounds all = Bounds::everywhere();
    for (int axis = 0; axis < dimensions(); ++axis) {
      all.lower[axis] = corner[axis];
      all.upper[axis] = corner[axis] + spacing[axis] * mask.frame.voxels[axis];
    }
    return all;
  }

  bool contains(const Vec3& point) const {
    Cell voxel{};
    for (int axis = 0; axis < dimensions(); ++axis) {
      const double place = (point[axis] - corner[axis]) / spacing[axis];
      if (!(place >= 0 && place < mask.frame.voxels[axis])) return false;
      voxel[axis] = static_cast<int>(place);
    }
    return mask.is_solid(voxel);
  }

  /// The face between a voxel and the next along an axis. Its normal looks beyond the staircase of the voxels.
  SurfacePoint face(const Cell& voxel, int axis) const {
    Vec3 center = convert<double, 3>(voxel) + Vec3::filled(0.5);
    center[axis] += 0.5;
    const Cell reach{2, 2, dimensions() == 3 ? 2 : 0};
    Box around{voxel - reach, voxel + reach + Cell{1, 1, 1}};
    ++around.lower[axis];
    Vec3 normal{};
    for_each_cell(around, [&](const Cell& other) {
      const Vec3 apart = convert<double, 3>(other) + Vec3::filled(0.5) - center;
      if (is_solid(other)) normal += (1 / dot(apart, apart)) * apart;
    });
    // Voxels as large as cells are a staircase to the grid too.
    if (norm(normal) < 1e-6 || spacing[axis] >= 1) normal = convert<double, 3>(face_normal(axis, 1));
    Vec3 position{};
    for (int i = 0; i < 3; ++i) position[i] = corner[i] + spacing[i] * center[i];
    return {position, (1 / norm(normal)) * normal};
  }
};

std::vector<SurfacePoint> sample_surface(const PlacedMask& placed, const Domain& domain) {
  const Box box = placed.mask.box();
  const auto for_each_face = [&](const auto& visit) {
    for_each_cell(box, [&](const Cell& voxel) {
      for (int axis = 0; axis < placed.dimensions(); ++axis) {
        const Cell next = voxel + face_normal(axis, 1);
        if (next[axis] < box.upper[axis] && placed.mask.is_solid(voxel) != placed.mask.is_solid(next))
          visit(voxel, axis);
      }
    });
  };
  Index faces = 0;
  for_each_face([&](const Cell& /*voxel*/, int /*axis*/) { ++faces; });
  std::vector<SurfacePoint> points;
  Index count = 0;
  for_each_face([&](const Cell& voxel, int axis) {
    if (count++ % (1 + faces / surface_samples) != 0) return;
    SurfacePoint& point = points.emplace_back(placed.face(voxel, axis));
    if (placed.dimensions() == 2) point.position[2] = domain.center({0, 0, domain.cells[2] / 2})[2];
  });
  return points;
}

MaskOptions read_mask_options(const Section& section, const Domain& domain) {
  MaskOptions options;
  if (section.has("labels")) {
    section.forbid({"solid", "threshold", "transparent"},
                   "has no effect beside labels, which are the values that are solid");
    options.labels =
        section.has_list("labels") ? section.numbers("labels") : std::vector<double>{section.number("labels")};
    if (options.labels.empty()) section.fail("labels", "must list at least one value");
  } else {
    options.dark_is_solid = section.word("solid", {"dark", "light"}) == "dark";
  }
  options.threshold = section.number_if_given("threshold");
  if (section.has("transparent"))
    options.transparent_is_dark = section.word("transparent", {"dark", "light"}) == "dark";
  if (section.has("channel")) options.channel = static_cast<int>(section.integer("channel", Interval::closed(1, 1e6)));
  options.array = section.text("array", "");
  if (section.has("shape")) {
    options.shape = section.numbers("shape", Interval::from(1));
    const auto is_whole = [](double extent) { return extent == std::rint(extent); };
    if (options.shape.size() < 2 || options.shape.size() > 3 ||
        !std::all_of(options.shape.begin(), options.shape.end(), is_whole))
      section.fail("shape", "must be two or three whole numbers: the voxels along x, y and z");
  }
  options.dtype = section.text("dtype", "");
  if (section.has("axes")) options.axes = section.word("axes", {"xyz", "zyx"});
  options.domain = domain.cells;
  return options;
}

/// In the user's units.
Vec3 read_spacing(const Section& section, const Mask& mask, const Domain& domain) {
  const std::string key = section.choose({"pixel_size", "scale"}, false);
  if (key == "pixel_size")
    return section.has_list(key) ? section.vector(key) : Vec3::filled(section.number(key, Interval::above(0)));
  if (mask.frame.is_placed) return section.number("scale", Interval::above(0), 1) * mask.frame.spacing;
  section.forbid({"scale"}, "belongs to a VTI or MetaImage file, which has a spacing of its own: give pixel_size");

  const Vec3 stretch = convert<double, 3>(domain.cells);
  const double cells_per_pixel = stretch[0] / mask.frame.voxels[0];
  for (int axis = 1; axis < (mask.frame.voxels[2] == 1 ? 2 : 3); ++axis) {
    if (std::abs(stretch[axis] / mask.frame.voxels[axis] / cells_per_pixel - 1) < 1e-9) continue;
    section.fail("pixel_size",
                 fmt::format("is missing, and the image's {} × {} × {} pixels do not have the shape of the domain",
                             mask.frame.voxels[0], mask.frame.voxels[1], mask.frame.voxels[2]));
  }
  return Vec3::filled(cells_per_pixel * section.units().length);
}

}  // namespace

Solid read_image_solid(const Section& section, const Domain& domain) {
  section.allow(with_shape_keys({"file", "solid", "threshold", "transparent", "labels", "channel", "array", "shape",
                                 "dtype", "axes", "pixel_size", "scale", "corner"}));
  const Units& units = section.units();
  const MaskOptions options = read_mask_options(section, domain);
  const Path path = section.path("file");
  const auto placed = std::make_shared<PlacedMask>();
  placed->mask = section.locating("file", [&] { return section.context().files.mask(path, options); });
  for (const std::string& note : placed->mask.notes) section.context().notes.push_back(note);
  const Mask::Frame& frame = placed->mask.frame;
  if (placed->dimensions() > domain.dimensions)
    section.fail("file", fmt::format("has {} pages, and the flow is planar", frame.voxels[2]));

  const Vec3 spacing = read_spacing(section, placed->mask, domain);
  placed->spacing = units.cells(spacing);
  Vec3 corner = units.origin;
  for (int axis = 0; axis < placed->dimensions(); ++axis) {
    if (!(placed->spacing[axis] > 0)) section.fail("pixel_size", "must be above 0");
    if (frame.is_placed) corner[axis] = frame.corner[axis] * spacing[axis] / frame.spacing[axis];
  }
  placed->corner = units.cell_position(section.vector("corner", corner));
  section.context().description.emplace_back(
      "image", fmt::format("{}: {} x {} x {} pixels of {:.4g} cells", path.filename().string(), frame.voxels[0],
                           frame.voxels[1], frame.voxels[2], placed->spacing[0]));
  return {with_traits(Shape([placed](const Vec3& point) { return placed->contains(point); }), {placed->bounds(), true}),
          sample_surface(*placed, domain)};
}

}  // namespace viscolb::detail::study
