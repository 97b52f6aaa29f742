#include <algorithm>
#include <cstring>
#include <fstream>
#include <limits>
#include <viscolb/core/detail/memory.hpp>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/study/detail/input/voxels.hpp>

namespace viscolb::detail::study {
namespace {

template <class T>
double load(const unsigned char* at) {
  T value{};
  std::memcpy(&value, at, sizeof value);
  return static_cast<double>(value);
}

template <class Byte, class Short, class Int, class Long>
double load_integer(const unsigned char* at, int bytes) {
  if (bytes == 1) return load<Byte>(at);
  if (bytes == 2) return load<Short>(at);
  return bytes == 4 ? load<Int>(at) : load<Long>(at);
}

/// IEEE 754's binary16: a sign, 5 bits of exponent and 10 of fraction.
double load_half(const unsigned char* at) {
  const auto bits = static_cast<unsigned>(load<std::uint16_t>(at));
  const auto exponent = static_cast<int>(bits >> 10U & 31U);
  if (exponent == 31) return NAN;
  const double size = std::ldexp((bits & 1023U) + (exponent > 0 ? 1024 : 0), std::max(exponent, 1) - 25);
  return bits >> 15U != 0 ? -size : size;
}

}  // namespace

double SampleType::full_scale() const {
  return kind == Kind::real ? 1 : std::ldexp(1.0, 8 * bytes - (kind == Kind::signed_integer ? 1 : 0)) - 1;
}

void require_room_for_voxels(const std::string& name, double voxels, double bytes_per_voxel) {
  constexpr double always_fits = 1e7;
  require(voxels >= 1, "{} holds no pixels", name);
  require(voxels <= max_voxels, "{} has {:.3g} voxels, and the limit is {:g}", name, voxels, max_voxels);
  // The mask is kept twice, at a bit for each voxel.
  const double bytes = voxels * (bytes_per_voxel + 0.25);
  require(bytes < always_fits || bytes <= available_host_bytes(),
          "{} has {:.3g} voxels, whose {:.3g} GB do not fit in memory", name, voxels, bytes / 1e9);
}

void require_channel(const std::string& name, int chosen, Index channels) {
  require(chosen > 0 || channels == 1, "{} has {} channels: say which shows the solid, as in channel = 1", name,
          channels);
  require(chosen <= channels, "{} has no channel {}: it has {}", name, chosen, channels);
}

double brightness_of(double red, double green, double blue) { return (299 * red + 587 * green + 114 * blue) / 1000; }

Voxels::Voxels(const std::string& name, const Vec3& extents, SampleType its_type, int its_samples)
    : type(its_type), samples(its_samples), full_scale(its_type.full_scale()) {
  const auto [shortest, longest] = std::minmax({extents[0], extents[1], extents[2]});
  require_room_for_voxels(name, shortest < 1 ? 0 : extents[0] * extents[1] * extents[2], 1.0 * type.bytes * samples);
  require(longest <= std::numeric_limits<int>::max(), "{} has {:.3g} voxels in a row, which is too many", name,
          longest);
  frame.voxels = convert<int, 3>(extents);
  strides_ = {1, frame.voxels[0], Index{frame.voxels[0]} * frame.voxels[1]};
  bytes.resize(strides_[2] * frame.voxels[2] * samples * type.bytes);
}

Index Voxels::place_of(const Cell& voxel) const {
  return first_ + strides_[0] * voxel[0] + strides_[1] * voxel[1] + strides_[2] * voxel[2];
}

double SampleType::value_at(const unsigned char* at) const {
  if (kind == Kind::unsigned_integer)
    return load_integer<std::uint8_t, std::uint16_t, std::uint32_t, std::uint64_t>(at, bytes);
  if (kind == Kind::signed_integer)
    return load_integer<std::int8_t, std::int16_t, std::int32_t, std::int64_t>(at, bytes);
  if (bytes == 2) return load_half(at);
  return bytes == 4 ? load<float>(at) : load<double>(at);
}

double Voxels::sample(Index place, int which) const {
  return type.value_at(bytes.data() + (place * samples + which) * type.bytes);
}

void Voxels::mirror(int axis) {
  first_ += strides_[axis] * (frame.voxels[axis] - 1);
  strides_[axis] = -strides_[axis];
}

void Voxels::swap_axes(int a, int b) {
  std::swap(strides_[a], strides_[b]);
  std::swap(frame.voxels[a], frame.voxels[b]);
}

void Voxels::swap_byte_order() {
  for (auto at = bytes.begin(); at != bytes.end(); at += type.bytes) std::reverse(at, at + type.bytes);
}

void Voxels::fill_from(const Path& path, Index offset) {
  std::ifstream file(path, std::ios::binary);
  file.seekg(offset).read(reinterpret_cast<char*>(bytes.data()), static_cast<std::streamsize>(bytes.size()));
  require(file.good(), "{} is truncated", path.string());
}

}  // namespace viscolb::detail::study
