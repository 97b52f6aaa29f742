// From the values of a picture or a scan to solid and fluid.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/study/detail/input/slices.hpp>
#include <viscolb/study/detail/input/voxels.hpp>

namespace viscolb::detail::study {
namespace {

Stack read_one_file(const Path& path, const MaskOptions& options, bool is_slice) {
  const std::string name = path.string();
  const std::string ending = lower_case(path.extension().string());
  const std::vector<std::string> endings{".png", ".bmp", ".tif", ".tiff", ".btf",
                                         ".vti", ".mhd", ".mha", ".npy",  ".raw"};
  require(std::count(endings.begin(), endings.end(), ending) > 0, "{} is not an image: its name must end in one of {}",
          name, fmt::join(endings, ", "));
  require(ending == ".vti" || options.array.empty(), "only a VTI file has arrays, and not {}", name);
  require(ending == ".npy" || options.axes.empty(), "axes belongs to a .npy file, and not to {}", name);
  require(ending == ".raw" || (options.shape.empty() && options.dtype.empty()),
          "shape and dtype belong to a .raw file, and {} has its own", name);
  require_readable(path, largest_geometry_file);
  if (ending == ".npy") return read_npy(path, options.axes, options.domain);
  if (ending == ".tif" || ending == ".tiff" || ending == ".btf")
    return read_tiff(path, options.channel, !is_slice && options.domain[2] > 1);
  Stack stack;
  if (ending == ".png") stack.blocks.push_back(read_png(path));
  if (ending == ".bmp") stack.blocks.push_back(read_bmp(path));
  if (ending == ".vti") stack.blocks.push_back(read_vti(path, options.array));
  if (ending == ".raw") stack.blocks.push_back(read_raw(path, options.shape, options.dtype));
  if (ending == ".mhd" || ending == ".mha") stack.blocks.push_back(read_meta_image(path));
  return stack;
}

Stack read_stack(const Path& pattern, const MaskOptions& options) {
  const Slices slices(pattern);
  Stack stack;
  for (const Path& path : slices.files) {
    Stack part = read_one_file(path, options, slices.files.size() > 1);
    if (stack.blocks.empty()) {
      const Voxels& block = part.blocks.front();
      require_room_for_voxels(pattern.string(),
                              static_cast<double>(Box{{}, block.frame.voxels}.size()) *
                                  static_cast<double>(slices.files.size() * part.blocks.size()),
                              slices.files.size() > 1 ? 1.0 * block.samples * block.type.bytes : 0);
      stack = {{}, part.notes, part.has_chosen_channel};
    }
    for (Voxels& block : part.blocks) {
      const Voxels& added = stack.blocks.emplace_back(std::move(block));
      const Voxels& first = stack.blocks.front();
      const Cell& size = added.frame.voxels;
      require(size[0] == first.frame.voxels[0] && size[1] == first.frame.voxels[1],
              "{} has a page of {} × {} pixels, and the first has {} × {}", path.string(), size[0], size[1],
              first.frame.voxels[0], first.frame.voxels[1]);
      require(added.full_scale == first.full_scale, "{} has a page of another bit depth than the first", path.string());
    }
  }
  if (slices.note) stack.notes.push_back(*slices.note);
  return stack;
}

/// Reads a voxel as the label that is stored, or as the shade that is seen.
class VoxelReader {
 public:
  VoxelReader(const Stack& stack, const MaskOptions& options, const std::string& name)
      : stack_(stack),
        name_(name),
        channel_(stack.has_chosen_channel ? 0 : options.channel),
        is_labelled_(!options.labels.empty()) {
    for (const Voxels& block : stack.blocks) {
      const bool is_color = block.content == Voxels::Content::color;
      if (!is_color || channel_ > 0)
        require_channel(name, channel_, is_color ? 3 : block.samples - (block.opacity ? 1 : 0));
    }
  }

  /// In the order of a mask's bits.
  template <class Visitor>
  void for_each(const Visitor& visit) const {
    for (const Voxels& block : stack_.blocks)
      for_each_cell({{}, block.frame.voxels}, [&](const Cell& voxel) { visit(read(block, block.place_of(voxel))); });
  }

 private:
  Voxels::Shade read(const Voxels& block, Index place) const {
    double value = block.sample(place, std::max(channel_ - 1, 0));
    if (block.content == Voxels::Content::color && channel_ == 0) {
      const double green = block.sample(place, 1);
      const double blue = block.sample(place, 2);
      require(!is_labelled_ || (value == green && value == blue),
              "{} is in colour: name the channel that has its labels", name_);
      if (!is_labelled_) value = brightness_of(value, green, blue);
    }
    if (is_labelled_) return {value};
    const bool is_clear = block.opacity && block.sample(place, *block.opacity) < block.full_scale / 2;
    if (block.palette.empty()) return {block.white_is_zero ? block.full_scale - value : value, is_clear};
    require(value >= 0 && value < static_cast<double>(block.palette.size()),
            "{} is damaged: its palette has no colour {}", name_, value);
    const Voxels::Shade& shade = block.palette[static_cast<std::size_t>(value)];
    return {shade.brightness, is_clear || shade.is_clear};
  }

  const Stack& stack_;
  const std::string& name_;
  int channel_;
  bool is_labelled_;
};

/// The values that a scan has.
struct Levels {
  static constexpr std::size_t max_counted = 256;

  Levels(const VoxelReader& reader, const std::string& name) {
    double last = NAN;
    reader.for_each([&](const Voxels::Shade& shade) {
      has_clear = has_clear || shade.is_clear;
      if (shade.is_clear || shade.brightness == last) return;
      last = shade.brightness;
      require(std::isfinite(last), "{} has a value that is not finite", name);
      lowest = std::min(lowest, last);
      highest = std::max(highest, last);
      if (counted.size() <= max_counted) counted.insert(last);
    });
  }

  std::string text() const {
    constexpr std::size_t max_listed = 12;
    if (counted.size() <= max_listed)
      return fmt::format("the {} levels {:g}", counted.size(), fmt::join(counted, ", "));
    return fmt::format("{}{} levels from {:g} to {:g}", counted.size() > max_counted ? "over " : "",
                       std::min(counted.size(), max_counted), lowest, highest);
  }

  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;
  bool has_clear = false;
  std::set<double> counted;
};

struct Threshold {
  Threshold(const Levels& levels, double half_white, const MaskOptions& options, const std::string& name) {
    const double lowest = levels.lowest;
    const double highest = levels.highest;
    // A drawing on a clear ground may be all of one shade, which must then be judged against white.
    const bool is_one_shade = levels.has_clear && (highest < half_white || lowest > half_white);
    value = options.threshold.value_or(is_one_shade ? half_white : lowest / 2 + highest / 2);
    require(lowest < highest || (levels.has_clear && lowest == highest), "{} is the same all over, and shows no shape",
            name);
    divides = lowest < value && highest >= value;
    require(divides || levels.has_clear, "the threshold {:g} divides nothing: {} has values from {:g} to {:g}", value,
            name, lowest, highest);
    require(
        !levels.has_clear || !divides || options.transparent_is_dark,
        "{} has dark, light and transparent pixels: say what the last are, with transparent = \"dark\" or \"light\"",
        name);
    clear_is_dark = options.transparent_is_dark.value_or(lowest >= value);
  }

  bool is_dark(const Voxels::Shade& shade) const { return shade.is_clear ? clear_is_dark : shade.brightness < value; }

  double value;
  bool divides;
  bool clear_is_dark;
};

template <class Test>
void set_bits(const VoxelReader& reader, const Test& is_solid, Mask& mask) {
  mask.bits.resize((mask.box().size() + 7) / 8);
  std::size_t count = 0;
  reader.for_each([&](const Voxels::Shade& shade) {
    char& byte = mask.bits[count / 8];
    if (is_solid(shade)) byte = static_cast<char>(static_cast<unsigned char>(byte) | 1U << (count % 8));
    ++count;
  });
}

void mark_labels(const VoxelReader& reader, const Levels& levels, const MaskOptions& options, const std::string& name,
                 Mask& mask) {
  const std::set<double> labels(options.labels.begin(), options.labels.end());
  std::set<double> unseen = labels;
  set_bits(
      reader,
      [&](const Voxels::Shade& shade) {
        const bool is_solid = labels.count(shade.brightness) != 0;
        if (is_solid && !unseen.empty()) unseen.erase(shade.brightness);
        return is_solid;
      },
      mask);
  require(unseen.size() < labels.size(), "{} has none of the labels: it has {}", name, levels.text());
  if (!unseen.empty())
    mask.notes.push_back(fmt::format("{} has no label {:g}: it has {}", name, *unseen.begin(), levels.text()));
}

}  // namespace

Mask read_mask(const Path& path, const MaskOptions& options) {
  const std::string name = path.string();
  const Stack stack = read_stack(path, options);
  Mask mask{stack.blocks.front().frame, {}, stack.notes};
  for (std::size_t i = 1; i < stack.blocks.size(); ++i) mask.frame.voxels[2] += stack.blocks[i].frame.voxels[2];
  for (int axis = 0; axis < 3 && mask.frame.is_placed; ++axis) {
    require(mask.frame.spacing[axis] > 0 && std::isfinite(mask.frame.corner[axis]), "{} has no positive spacing", name);
  }

  const VoxelReader reader(stack, options, name);
  const Levels levels(reader, name);
  if (!options.labels.empty()) {
    mark_labels(reader, levels, options, name, mask);
    return mask;
  }
  const Voxels& first = stack.blocks.front();
  const Threshold threshold(levels, (first.palette.empty() ? first.full_scale : 255) / 2, options, name);
  set_bits(
      reader, [&](const Voxels::Shade& shade) { return threshold.is_dark(shade) == options.dark_is_solid; }, mask);
  if (!options.threshold && threshold.divides && levels.counted.size() > 2) {
    mask.notes.push_back(
        fmt::format("{} has {}, and is divided at a threshold of {:g}. Give a threshold, or the labels that are solid",
                    path.filename().string(), levels.text(), threshold.value));
  }
  return mask;
}

}  // namespace viscolb::detail::study
