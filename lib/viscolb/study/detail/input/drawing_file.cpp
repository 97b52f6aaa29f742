// DXF drawings, by dxflib.
#include <dxflib/dl_creationadapter.h>
#include <dxflib/dl_dxf.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>
#include <sstream>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/study/detail/input/outlines.hpp>

namespace viscolb::detail::study {
namespace {

constexpr double largest_drawing = 1e9;
constexpr double max_drawn_points = 2.5e7;

struct Placement {
  Point2 x_axis{1, 0};
  Point2 y_axis{0, 1};
  Point2 origin{};

  Point2 direction(const Point2& v) const { return v[0] * x_axis + v[1] * y_axis; }
  Point2 operator()(const Point2& point) const { return origin + direction(point); }
  Placement after(const Placement& inner) const {
    return {direction(inner.x_axis), direction(inner.y_axis), (*this)(inner.origin)};
  }
};

struct Entity {
  std::string layer;
  /// From its own plane to that of its block.
  Placement plane;
  /// It is one of these four: a curve, a polyline with its bulges, a spline, or an array of blocks.
  Curve curve = {};
  std::vector<double> bulges = {};
  bool is_closed = false;
  int degree = -1;
  std::vector<double> knots = {};
  std::vector<Vec3> control_points = {};
  std::optional<DL_InsertData> insert = {};
  bool is_flat = true;

  Curve points() const {
    if (degree >= 0) return spline_curve(degree, knots, control_points);
    if (bulges.empty()) return curve;
    Curve all{curve.front()};
    for (std::size_t i = 0; i + (is_closed ? 0 : 1) < curve.size(); ++i) {
      const Curve segment = bulged_segment(curve[i], curve[(i + 1) % curve.size()], bulges[i]);
      all.insert(all.end(), segment.begin() + 1, segment.end());
    }
    return all;
  }
};

struct Block {
  Point2 base{};
  std::vector<Entity> entities;
};

/// An arc that ends where it begins is whole.
double sweep_between(double start, double end) {
  const double sweep = end - start - 2 * pi * std::floor((end - start) / (2 * pi));
  return sweep < 1e-9 ? 2 * pi : sweep;
}

class Collector final : public DL_CreationAdapter {
 public:
  /// The drawing itself has no name.
  std::map<std::string, Block> blocks{{"", {}}};

  void addBlock(const DL_BlockData& data) override {
    block_ = "block " + lower_case(data.name);
    blocks[block_].base = {data.bpx, data.bpy};
  }

  void endBlock() override { block_.clear(); }
  void addLine(const DL_LineData& data) override { add(false).curve = {{data.x1, data.y1}, {data.x2, data.y2}}; }
  void addCircle(const DL_CircleData& data) override { addArc({data.cx, data.cy, 0, data.radius, 0, 360}); }

  void addArc(const DL_ArcData& data) override {
    const double start = data.angle1 * pi / 180;
    add(true).curve = elliptic_arc({data.cx, data.cy}, {data.radius, 0}, {0, data.radius}, start,
                                   sweep_between(start, data.angle2 * pi / 180));
  }

  void addEllipse(const DL_EllipseData& data) override {
    // 2π is often rounded up.
    const double sweep =
        std::abs(data.angle2 - data.angle1 - 2 * pi) < 1e-4 ? 2 * pi : sweep_between(data.angle1, data.angle2);
    const Point2 minor = (faces_down() ? -data.ratio : data.ratio) * Point2{-data.my, data.mx};
    add(false).curve = elliptic_arc({data.cx, data.cy}, {data.mx, data.my}, minor, data.angle1, sweep);
  }

  void addPolyline(const DL_PolylineData& data) override {
    constexpr unsigned closed = 1;
    constexpr unsigned in_space = 8;
    constexpr unsigned any_mesh = 16 + 64;
    const auto flags = static_cast<unsigned>(data.flags);
    Entity& entity = add((flags & in_space) == 0);
    entity.is_closed = (flags & closed) != 0;
    entity.is_flat = entity.is_flat && (flags & any_mesh) == 0;
  }

  void addVertex(const DL_VertexData& data) override {
    last().curve.push_back({data.x, data.y});
    last().bulges.resize(last().curve.size(), data.bulge);
  }

  void addSpline(const DL_SplineData& data) override {
    add(false).degree = static_cast<int>(std::min(data.degree, 1000U));
  }
  void addKnot(const DL_KnotData& data) override { last().knots.push_back(data.k); }
  void addControlPoint(const DL_ControlPointData& data) override {
    last().control_points.push_back({data.x, data.y, data.w});
  }
  void addInsert(const DL_InsertData& data) override { add(true).insert = data; }

  void addSolid(const DL_SolidData& data) override {
    Entity& entity = add(true);
    for (const int corner : {0, 1, 3, 2, 0}) entity.curve.push_back({data.x[corner], data.y[corner]});
  }

 private:
  bool faces_down() { return getExtrusion()->getDirection()[2] < 0; }

  /// Mirroring leaves an entity in a plane of its own, which is seen from below.
  Entity& add(bool has_own_plane) {
    const double* const normal = getExtrusion()->getDirection();
    latest_ = getAttributes().isInPaperSpace() ? "paper" : block_;
    Entity& entity = blocks[latest_].entities.emplace_back(Entity{getAttributes().getLayer(), {}});
    if (has_own_plane && faces_down()) entity.plane.x_axis = {-1, 0};
    entity.is_flat = !has_own_plane || std::hypot(normal[0], normal[1]) <= 1e-6 * std::abs(normal[2]);
    return entity;
  }

  Entity& last() {
    require(!blocks[latest_].entities.empty(), "a vertex belongs to no polyline");
    return blocks[latest_].entities.back();
  }

  std::string block_;
  std::string latest_;
};

/// An entity's type comes first, under the code 0.
using Groups = std::vector<std::pair<int, std::string>>;

/// dxflib believes the counts in a file, and takes text that is no number for 0.
void check_groups(Groups& groups) {
  const auto count_of = [&](int code) {
    return std::count_if(groups.begin(), groups.end(), [&](const auto& group) { return group.first == code; });
  };
  // The code of each count, and that of what it counts.
  std::map<int, int> counts;
  if (groups.front().second == "LWPOLYLINE") counts = {{90, 10}};
  if (groups.front().second == "SPLINE") counts = {{72, 40}, {73, 10}, {74, 11}};
  for (auto& [code, value] : groups) {
    if (code < 10 || (code >= 100 && code < 210) || code >= 240) continue;
    std::replace(value.begin(), value.end(), ',', '.');
    require(parse_number(value).has_value(), "'{:.40}' is not a finite number", value);
  }
  for (const auto& [code, counted] : counts) {
    const auto is_count = [code = code](const auto& group) { return group.first == code; };
    groups.erase(std::remove_if(groups.begin(), groups.end(), is_count), groups.end());
    groups.emplace(groups.begin() + 1, code, std::to_string(count_of(counted)));
  }
}

/// dxflib's own loop over the lines neither counts them nor ends at one that is too long. Returns the types of
/// entities that have an area or an outline, and that it cannot read.
std::set<std::string> feed(const std::string& text, const std::string& name, Collector& collector) {
  const std::set<std::string> wanted{"BLOCK",      "ENDBLK",   "LINE",   "ARC",    "CIRCLE", "ELLIPSE",
                                     "LWPOLYLINE", "POLYLINE", "VERTEX", "SPLINE", "INSERT", "SOLID"};
  const std::set<std::string> unreadable{"HATCH", "REGION", "3DSOLID", "3DFACE", "MESH"};
  require(text.rfind("AutoCAD Binary", 0) != 0, "{} is a binary DXF file: save it as ASCII", name);
  const std::vector<std::string_view> lines = split(text, '\n');
  std::set<std::string> skipped;
  DL_Dxf parser;
  Groups groups;
  std::size_t line = 0;
  while (line < lines.size() && trimmed(lines[line]).empty()) ++line;
  for (std::size_t first_line = line; line + 1 < lines.size(); line += 2) {
    const std::optional<double> code = parse_number(trimmed(lines[line]));
    require(code && std::abs(*code) < 1e4, "{}:{}: '{:.40}' is no group code, so this is no whole DXF file", name,
            line + 1, lines[line]);
    const std::string value(trimmed(lines[line + 1]));
    if (*code == 0 && !groups.empty()) {
      try {
        check_groups(groups);
        std::stringstream entity;
        for (const auto& group : groups) entity << group.first << '\n' << group.second.substr(0, 255) << '\n';
        // An entity is handed over once the next begins.
        entity << "0\nUNKNOWN\n";
        for (std::size_t i = 0; i <= groups.size(); ++i) parser.readDxfGroups(entity, &collector);
      } catch (const InputError& error) {
        throw InputError(fmt::format("{}:{}: {}: {}", name, first_line + 1, groups.front().second, error.what()));
      }
      groups.clear();
    }
    if (*code == 0 && value == "EOF") return skipped;
    if (*code == 0 && unreadable.count(value) != 0) skipped.insert(value);
    if (*code == 0) first_line = line;
    const bool is_data = *code >= 1 && *code != 9 && *code < 999;
    if (groups.empty() ? *code == 0 && wanted.count(value) != 0 : is_data)
      groups.emplace_back(static_cast<int>(*code), value);
  }
  throw InputError(name + " is truncated: it does not end with EOF");
}

/// Puts the blocks where they are inserted.
class Flattener {
 public:
  Flattener(const std::map<std::string, Block>& blocks, const std::vector<std::string>& layers) : blocks_(blocks) {
    for (const std::string& layer : layers) chosen_.insert(lower_case(layer));
    add(blocks.at(""), {}, "0", 0);
  }

  std::vector<Curve> curves;
  /// All that have curves, chosen or not.
  std::set<std::string> layers_seen;

 private:
  void add(const Block& block, const Placement& placement, const std::string& inherited_layer, int depth) {
    constexpr int deepest = 64;
    require(depth < deepest, "a block is inserted into itself");
    for (const Entity& entity : block.entities) {
      const std::string& layer = entity.layer == "0" ? inherited_layer : entity.layer;
      const Placement in_drawing = placement.after(entity.plane);
      const bool is_chosen = chosen_.empty() || chosen_.count(lower_case(layer)) != 0;
      require(entity.is_flat || !is_chosen, "layer '{}' has an entity that does not lie in the xy plane", layer);
      count(1);
      if (entity.insert) {
        add_array(*entity.insert, in_drawing, layer, depth);
        continue;
      }
      layers_seen.insert(layer);
      Curve curve = is_chosen ? entity.points() : Curve{};
      count(static_cast<double>(curve.size()));
      for (Point2& point : curve) point = in_drawing(point);
      if (curve.size() > 1) curves.push_back(std::move(curve));
    }
  }

  void add_array(const DL_InsertData& insert, const Placement& placement, const std::string& layer, int depth) {
    const auto block = blocks_.find("block " + lower_case(insert.name));
    require(block != blocks_.end(), "the block '{:.80}' is inserted, and is not in the file", insert.name);
    const double angle = insert.angle * pi / 180;
    const Placement turned = placement.after(
        {{std::cos(angle), std::sin(angle)}, {-std::sin(angle), std::cos(angle)}, {insert.ipx, insert.ipy}});
    const Box array{{}, {std::max(insert.cols, 1), std::max(insert.rows, 1), 1}};
    count(1.0 * array.upper[0] * array.upper[1]);
    for_each_cell(array, [&](const Cell& at) {
      const Point2& base = block->second.base;
      const Point2 origin{at[0] * insert.colSp - insert.sx * base[0], at[1] * insert.rowSp - insert.sy * base[1]};
      add(block->second, turned.after({{insert.sx, 0}, {0, insert.sy}, origin}), layer, depth + 1);
    });
  }

  void count(double more) {
    points_ += more;
    require(points_ <= max_drawn_points, "it has more than {:g} points, which is the limit", max_drawn_points);
  }

  const std::map<std::string, Block>& blocks_;
  std::set<std::string> chosen_;
  double points_ = 0;
};

std::vector<Outline> outlines_of(const Collector& collector, const std::vector<std::string>& layers,
                                 const std::set<std::string>& skipped) {
  const Flattener drawing(collector.blocks, layers);
  const std::string present = fmt::format("'{}'", fmt::join(drawing.layers_seen, "', '"));
  const std::string hint =
      skipped.empty() ? "" : fmt::format(". Explode its {} into lines", fmt::join(skipped, " and "));
  require(!drawing.layers_seen.empty(), "it has no lines{}", hint);
  for (const std::string& layer : layers) {
    const auto is_it = [&](const std::string& seen) { return lower_case(seen) == lower_case(layer); };
    require(std::any_of(drawing.layers_seen.begin(), drawing.layers_seen.end(), is_it),
            "it has no lines on layer '{}', but on {}{}", layer, present, hint);
  }
  require(!layers.empty() || drawing.layers_seen.size() == 1, "it has lines on the layers {}: choose with `layer`",
          present);
  require(!drawing.curves.empty(), "it has no lines{}", hint);
  std::vector<Outline> outlines = join_curves(drawing.curves);
  require(!outlines.empty(), "its lines enclose nothing");
  return outlines;
}

}  // namespace

std::vector<Outline> read_drawing(const Path& path, const std::vector<std::string>& layers) {
  const std::string name = path.string();
  require(lower_case(path.extension().string()) == ".dxf", "{} is not a drawing: its name must end in .dxf", name);
  Collector collector;
  const std::set<std::string> skipped = feed(decode_text(read_bytes(path, largest_drawing)), name, collector);
  try {
    return outlines_of(collector, layers, skipped);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", name, error.what()));
  }
}

}  // namespace viscolb::detail::study
