#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>
#include <viscolb/core/detail/collective.hpp>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/study/detail/input/input_files.hpp>

namespace viscolb::detail::study {

const std::string& InputFiles::remember(const std::string& key, const std::function<std::string()>& read) {
  const std::string name = "input/" + key;
  if (stored_.count(name) == 0) stored_.emplace(name, read());
  return stored_.at(name);
}

const std::string& InputFiles::text(const Path& path, double max_bytes) {
  return remember("text/" + path.string(), [&] { return decode_text(read_bytes(path, max_bytes)); });
}

template <class Reader>
auto InputFiles::remember_list(const std::string& key, const Reader& read) {
  using List = decltype(read());
  std::optional<List> fresh;
  const std::string& bytes = remember(key, [&] { return to_bytes(fresh.emplace(read())); });
  return fresh ? std::move(*fresh) : from_bytes<typename List::value_type>(bytes);
}

void InputFiles::provide_text(const Path& path, const std::string& content, double max_bytes) {
  require(static_cast<double>(content.size()) <= max_bytes, "{} has {} bytes, and the limit is {:g}", path.string(),
          content.size(), max_bytes);
  remember("text/" + path.string(), [&] { return decode_text(content); });
}

NumberArray InputFiles::numbers(const Path& path) {
  NumberArray array;
  array.shape =
      remember_list("numbers/" + path.string() + "/shape", [&] { return (array = read_numbers(path)).shape; });
  array.values = remember_list("numbers/" + path.string() + "/values", [&] { return std::move(array.values); });
  return array;
}

std::vector<Facet> InputFiles::mesh(const Path& path) {
  return remember_list("mesh/" + path.string(), [&] { return read_mesh(path); });
}

std::vector<Outline> InputFiles::drawing(const Path& path, const std::vector<std::string>& layers) {
  // A point that is not a number ends each outline.
  const std::string& bytes = remember(fmt::format("drawing/{}/{}", fmt::join(layers, "/"), path.string()), [&] {
    Outline all;
    for (const Outline& outline : read_drawing(path, layers)) {
      all.insert(all.end(), outline.begin(), outline.end());
      all.push_back({NAN, NAN});
    }
    return to_bytes(all);
  });
  std::vector<Outline> outlines;
  Outline outline;
  for (const auto& point : from_bytes<Outline::value_type>(bytes)) {
    if (std::isnan(point[0])) {
      outlines.push_back(std::exchange(outline, {}));
    } else {
      outline.push_back(point);
    }
  }
  return outlines;
}

Mask InputFiles::mask(const Path& path, const MaskOptions& options) {
  std::string key =
      fmt::format("mask/{}/{}/{}/{}/{}", options.dark_is_solid, options.threshold.value_or(NAN),
                  options.transparent_is_dark ? int{*options.transparent_is_dark} : -1, options.array, path.string());
  // Checkpoints of format 1 know none of these, and have their masks under the key so far.
  if (!options.labels.empty() || options.channel > 0 || !options.shape.empty() || !options.axes.empty()) {
    key += fmt::format("/{}/{}/{}/{}/{}", fmt::join(options.labels, ","), options.channel,
                       fmt::join(options.shape, ","), options.dtype, options.axes);
  }
  Mask mask;
  const std::vector<double> numbers = from_bytes<double>(remember(key + "/frame", [&] {
    mask = read_mask(path, options);
    const Mask::Frame& frame = mask.frame;
    std::vector<double> values{frame.is_placed ? 1.0 : 0.0};
    for (const Vec3& v : {convert<double, 3>(frame.voxels), frame.corner, frame.spacing}) {
      values.insert(values.end(), v.values, v.values + 3);
    }
    return to_bytes(values);
  }));
  const auto vector_at = [&](std::size_t i) { return Vec3{numbers.at(i), numbers.at(i + 1), numbers.at(i + 2)}; };
  return {{convert<int, 3>(vector_at(1)), numbers.at(0) != 0, vector_at(4), vector_at(7)},
          remember(key + "/bits", [&] { return std::move(mask.bits); }),
          mask.notes};
}

}  // namespace viscolb::detail::study
