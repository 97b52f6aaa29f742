#include <algorithm>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/study/detail/input/text.hpp>
#include <viscolb/study/detail/input/tiff_layout.hpp>

namespace viscolb::detail::study {
namespace {

/// What stands between a key and the next of some letters.
std::string_view value_after(std::string_view text, std::string_view key, std::string_view ends) {
  const std::size_t at = text.find(key);
  if (at == std::string_view::npos) return {};
  text.remove_prefix(at + key.size());
  return text.substr(0, text.find_first_of(ends));
}

Index count_in(std::string_view text) {
  return static_cast<Index>(std::clamp(parse_number(trimmed(text)).value_or(1), 1.0, 1e6));
}

struct PageAxes {
  /// Of C, Z and T, with the one that runs fastest first.
  std::string order = "CZT";
  Index channels = 1;
  Index slices = 1;
  Index times = 1;

  Index& count_of(char axis) {
    if (axis == 'C') return channels;
    return axis == 'T' ? times : slices;
  }
};

PageAxes imagej_axes(std::string_view text) {
  const auto count = [&](const char* key) { return count_in(value_after(text, key, "\r\n")); };
  return {"CZT", count("\nchannels="), count("\nslices="), count("\nframes=")};
}

PageAxes ome_axes(std::string_view text, int samples) {
  const auto count = [&](const char* key) { return count_in(value_after(text, key, "\"")); };
  // OME counts the samples of a pixel among the channels.
  return {std::string(value_after(text, "DimensionOrder=\"XY", "\"")), std::max<Index>(1, count(" SizeC=\"") / samples),
          count(" SizeZ=\""), count(" SizeT=\"")};
}

/// tifffile gives the shape of the array that it was handed, and perhaps a letter for each axis.
PageAxes shaped_axes(std::string_view text, int samples) {
  std::vector<std::string_view> extents = split(value_after(text, "\"shape\": [", "]"), ',');
  const std::string_view letters = value_after(text, "\"axes\": \"", "\"");
  const bool has_letters = letters.size() == extents.size();
  extents.resize(extents.size() - std::min<std::size_t>(extents.size(), samples > 1 ? 3 : 2));
  PageAxes axes{""};
  for (std::size_t i = extents.size(); i-- > 0;) {
    if (count_in(extents[i]) == 1) continue;
    // Without letters, ImageJ's order is the custom.
    const char by_custom = axes.order.empty() && i > 0 ? 'C' : (axes.slices == 1 ? 'Z' : 'T');
    axes.order += has_letters ? letters[i] : by_custom;
    axes.count_of(axes.order.back()) = count_in(extents[i]);
  }
  return axes;
}

}  // namespace

TiffLayout::TiffLayout(const std::string& name, const std::string& description, Index listed_pages, int samples,
                       bool expects_stack)
    : pages(listed_pages) {
  PageAxes axes;
  if (description.rfind("ImageJ=", 0) == 0) {
    axes = imagej_axes(description);
    const Index images = count_in(value_after(description, "\nimages=", "\r\n"));
    if (listed_pages == 1) pages = images;
  } else if (description.find("<OME") != std::string::npos) {
    axes = ome_axes(description, samples);
  } else if (description.rfind('{', 0) == 0) {
    axes = shaped_axes(description, samples);
    if (listed_pages == 1 && description.find("\"truncated\": true") != std::string::npos)
      pages = axes.channels * axes.slices * axes.times;
  }
  const Index described = axes.channels * axes.slices * axes.times;
  // Each file of a series may have the description of the whole.
  if (described == 1 || (pages == 1 && description.find("<OME") != std::string::npos)) return;
  require(described == pages, "{} describes {} pages, and has {}", name, described, pages);
  require(axes.slices == 1 || axes.times == 1, "{} has {} slices at each of {} times: save one time alone", name,
          axes.slices, axes.times);
  const bool has_channels_as_slices = expects_stack && axes.channels == pages;
  if (axes.times > 1 || has_channels_as_slices) {
    notes.push_back(fmt::format("{} calls its pages {} {}, and they are taken to run along z{}", name,
                                has_channels_as_slices ? pages : axes.times,
                                has_channels_as_slices ? "channels" : "times",
                                has_channels_as_slices ? ". To take one alone, give its number as channel" : ""));
  }
  if (has_channels_as_slices) return;
  channels = axes.channels;
  if (channels == 1) return;
  for (const char axis : axes.order.substr(0, std::min<std::size_t>(axes.order.find('C'), 2)))
    channel_stride *= axes.count_of(axis);
}

}  // namespace viscolb::detail::study
