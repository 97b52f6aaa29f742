// Meshes, drawings, pictures and voxel stacks. Everything here throws InputError.
#pragma once

#include <optional>
#include <viscolb/grid/box.hpp>
#include <viscolb/study/detail/input/text.hpp>

namespace viscolb::detail::study {

constexpr double largest_geometry_file = 8e9;
constexpr double max_voxels = 4e9;

/// In single precision, as STL has them.
using Facet = Vector<Vector<float, 3>, 3>;

/// STL, OBJ or PLY, by the file's ending.
std::vector<Facet> read_mesh(const Path& path);

/// A closed polygon, whose last corner is joined to its first.
using Outline = std::vector<Vector<double, 2>>;

/// The closed outlines of a DXF file, from the layers that are named, or from all if none is.
std::vector<Outline> read_drawing(const Path& path, const std::vector<std::string>& layers);

/// The last index runs fastest.
struct NumberArray {
  std::vector<double> shape;
  std::vector<double> values;
};

/// From a NumPy file, whose numbers must be finite.
NumberArray read_numbers(const Path& path);

struct MaskOptions {
  bool dark_is_solid = true;
  /// Half-way between the least and the greatest value, if empty.
  std::optional<double> threshold;
  /// Whether transparent pixels count as dark. If empty, they are the opposite of the opaque ones.
  std::optional<bool> transparent_is_dark;
  /// The stored values that are solid, in place of the three above.
  std::vector<double> labels;
  /// From 1; 0 if none is chosen.
  int channel = 0;
  /// Of a VTI file that has several.
  std::string array;
  /// Of a raw file: its voxels along x, y and z, and their type.
  std::vector<double> shape;
  std::string dtype;
  /// Of a NumPy file: "xyz" or "zyx". If empty, the one in which the array has the proportions of `domain`.
  std::string axes;
  /// The cells that it is meant for.
  Cell domain{};
};

/// Pictures lie as they are seen, with y upwards. The pages of a stack run along z.
struct Mask {
  struct Frame {
    Cell voxels;
    /// Only VTI and MetaImage files say where their lower corner is, and how large their voxels are.
    bool is_placed;
    Vec3 corner;
    Vec3 spacing;
  };

  Frame frame{};
  /// Eight voxels to a byte.
  std::string bits;
  /// What had to be guessed.
  std::vector<std::string> notes = {};

  Box box() const { return {{}, frame.voxels}; }

  bool is_solid(const Cell& voxel) const {
    const Index i = box().offset(voxel);
    return (static_cast<unsigned char>(bits[i / 8]) >> (i % 8) & 1U) != 0;
  }
};

/// By the file's ending. The name may be a pattern, with *, ? or %d, for numbered slices.
Mask read_mask(const Path& path, const MaskOptions& options);

}  // namespace viscolb::detail::study
