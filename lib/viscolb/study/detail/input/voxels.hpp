// The numbers of a picture or a scan as its file has them, and the readers of each format. These throw InputError.
#pragma once

#include <viscolb/study/detail/input/geometry_files.hpp>

namespace viscolb::detail::study {

struct SampleType {
  enum class Kind { unsigned_integer, signed_integer, real };

  Kind kind = Kind::unsigned_integer;
  /// 1, 2, 4 or 8.
  int bytes = 1;

  /// That of white, and of an opaque pixel.
  double full_scale() const;
  /// Of bytes in the machine's order.
  double value_at(const unsigned char* at) const;
};

/// A block of voxels, which is a whole scan or some pages of one.
struct Voxels {
  enum class Content { grey, color, channels };

  struct Shade {
    double brightness;
    bool is_clear = false;
  };

  Voxels() = default;
  /// All zero, with x running fastest. Refuses what is past the limits.
  Voxels(const std::string& name, const Vec3& extents, SampleType type, int samples = 1);

  Mask::Frame frame{};
  SampleType type;
  /// For each voxel, side by side.
  int samples = 1;
  Content content = Content::grey;
  /// Which of the samples, if any.
  std::optional<int> opacity;
  double full_scale = 1;
  bool white_is_zero = false;
  /// If there is one, the samples are places in it.
  std::vector<Shade> palette;
  std::vector<unsigned char> bytes;

  /// Where a voxel is stored, counted in voxels.
  Index place_of(const Cell& voxel) const;
  double sample(Index place, int which) const;

  /// These two change how the block is seen, and move nothing.
  void mirror(int axis);
  void swap_axes(int a, int b);

  void swap_byte_order();
  /// Takes the bytes from a file that has them as they are stored here.
  void fill_from(const Path& path, Index offset);

 private:
  Index first_ = 0;
  Vector<Index, 3> strides_{};
};

/// Blocks that follow each other along z.
struct Stack {
  std::vector<Voxels> blocks;
  std::vector<std::string> notes = {};
  /// The reader has left out the channels that were not asked for.
  bool has_chosen_channel = false;
};

/// Refuses a scan that is past the limits, before any memory is taken for it.
void require_room_for_voxels(const std::string& name, double voxels, double bytes_per_voxel);

/// Refuses a choice that is missing, or names none of the channels.
void require_channel(const std::string& name, int chosen, Index channels);

double brightness_of(double red, double green, double blue);

Voxels read_png(const Path& path);
Voxels read_bmp(const Path& path);
Stack read_tiff(const Path& path, int channel, bool expects_stack);
Voxels read_vti(const Path& path, const std::string& wanted);
Voxels read_meta_image(const Path& path);
Voxels read_raw(const Path& path, const std::vector<double>& shape, const std::string& dtype);
Stack read_npy(const Path& path, const std::string& axes, const Cell& domain);

}  // namespace viscolb::detail::study
