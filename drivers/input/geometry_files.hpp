// Meshes, pictures and voxel stacks, read by VTK. Everything here throws InputError.
#pragma once

#include <optional>
#include <viscolb/grid/box.hpp>

#include "input/text.hpp"

namespace viscolb::drivers {

constexpr double largest_geometry_file = 8e9;
constexpr double most_voxels = 4e9;

/// In single precision, as STL has them.
using Facet = Vector<Vector<float, 3>, 3>;

/// STL, OBJ or PLY, by the file's ending.
std::vector<Facet> read_mesh(const Path& path);

struct MaskOptions {
  bool dark_is_solid = true;
  /// Half-way between the least and the greatest value, if empty.
  std::optional<double> threshold;
  /// Whether transparent pixels count as dark. If empty, they are the opposite of the opaque ones.
  std::optional<bool> transparent_is_dark;
  /// Of a VTI file that has several.
  std::string array;
};

/// Pictures lie as they are seen, with y upwards. The pages of a stack run along z.
struct Mask {
  struct Frame {
    Cell voxels;
    /// Only a VTI file says where its lower corner is, and how large its voxels are.
    bool is_placed;
    Vec3 corner;
    Vec3 spacing;
  };

  Frame frame{};
  /// Eight voxels to a byte.
  std::string bits;

  Box box() const { return {{}, frame.voxels}; }

  bool is_solid(const Cell& voxel) const {
    const Index i = box().offset(voxel);
    return (static_cast<unsigned char>(bits[i / 8]) >> (i % 8) & 1U) != 0;
  }
};

/// PNG, TIFF or VTI, by the file's ending.
Mask read_mask(const Path& path, const MaskOptions& options);

}  // namespace viscolb::drivers
