// The entry point for libFuzzer. The first byte picks a parser, which may refuse the rest but must not crash or hang.
#include <fstream>
#include <viscolb/core/detail/memory.hpp>
#include <viscolb/core/errors.hpp>
#include <viscolb/geometry/shape.hpp>
#include <viscolb/study/detail/case/comparisons.hpp>
#include <viscolb/study/detail/case/node.hpp>
#include <viscolb/study/detail/case/time_course.hpp>
#include <viscolb/study/detail/input/csv.hpp>
#include <viscolb/study/detail/input/mesh_formats.hpp>
#include <viscolb/study/detail/input/scratch_file.hpp>
#include <viscolb/study/detail/input/tiff_layout.hpp>
#include <viscolb/study/detail/input/voxels.hpp>

namespace {

using namespace viscolb;
using namespace viscolb::detail::study;
using detail::Path;

/// For the readers that take a path, and go by its ending.
template <class Reader>
void read_as(const char* ending, const std::string& bytes, const Reader& read) {
  static const ScratchFile scratch;
  const Path path = scratch.path() + ending;
  std::ofstream(path, std::ios::binary) << bytes;
  try {
    read(path);
  } catch (const InputError&) {
    // A refusal is an answer.
  }
  std::filesystem::remove(path);
}

void read_case(const std::string& bytes) {
  const std::size_t split = std::min(bytes.find('@'), bytes.size());
  Node tree = parse_toml(decode_text(bytes.substr(0, split)), "case.toml");
  if (split < bytes.size()) apply_override(tree, bytes.substr(split + 1));
}

void read_formula(const std::string& text) {
  const Formula formula(unchain_comparisons(text), {{"a", 2}}, "formula");
  if (formula.uses_time()) TimeCourse(formula, {{0.5, 1, 0}}, 10, false).last_change(1e-5);
}

/// Corners on a coarse grid, so that many are shared.
void read_triangles(const std::string& bytes) {
  std::vector<Triangle> triangles(bytes.size() / 3);
  for (std::size_t i = 0; i < 3 * triangles.size(); ++i) {
    const auto code = static_cast<unsigned char>(bytes[i]);
    triangles[i / 3][static_cast<int>(i % 3)] = {1.0 * (code & 3U), 1.0 * (code >> 2U & 3U), 1.0 * (code >> 4U & 3U)};
  }
  Shape::mesh(triangles).contains({1.5, 1.5, 1.5});
}

void parse(char kind, const std::string& bytes) {
  switch (kind) {
    case 's': parse_stl(bytes, "a.stl"); break;
    case 'o': parse_obj(bytes, "a.obj"); break;
    case 'p': parse_ply(bytes, "a.ply"); break;
    case 'h': read_as(".ply", bytes, require_mesh_within_limits); break;
    case 'c': parse_csv(decode_text(bytes), "a.csv", {"x", "y"}, {"radius"}, {"", "name"}); break;
    case 'k': read_case(bytes); break;
    case 'f': read_formula(bytes); break;
    case 'm': read_triangles(bytes); break;
    case 'l': TiffLayout("a.tif", bytes, 4, 1, false).channel_of(3); break;
    case 'n':
      read_as(".npy", bytes, [](const Path& path) {
        read_npy(path, "", {2, 2, 1});
        read_numbers(path);
      });
      break;
    case 'b': read_as(".bmp", bytes, read_bmp); break;
    case 't': read_as(".tif", bytes, [](const Path& path) { read_tiff(path, 0, true); }); break;
    case 'd': read_as(".dxf", bytes, [](const Path& path) { read_drawing(path, {}); }); break;
    default: break;
  }
}

}  // namespace

// In place of the library's, which needs Kokkos. It keeps the fuzzer from large allocations, which are slow.
double viscolb::detail::available_host_bytes() { return 1e7; }

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  try {
    if (size > 0) parse(data[0], {data + 1, size - 1});
  } catch (const viscolb::InputError&) {
    // A refusal is an answer.
  }
  return 0;
}
