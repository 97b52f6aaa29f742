// The fit beside a surface, through the kernels, against fields that it must reproduce.
#include <viscolb/geometry/detail/wall_patches.hpp>
#include <viscolb/surface/detail/fitted_layer.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"

using namespace viscolb;
using namespace viscolb::detail;

namespace viscolb::test {

/// A square of markers around a node's foot.
struct MarkersOnPatch {
  VISCOLB_INLINE static Vec3 place(const Patch& patch, int marker) {
    const int row = marker / 5;
    return patch.closest_to(patch.foot + (marker % 5 - 2.2) * patch.tangents[0] + (row - 1.9) * patch.tangents[1]).foot;
  }

  template <class Visitor>
  VISCOLB_INLINE void operator()(const FitNode& node, const Visitor& visit) const {
    for (int marker = 0; marker < 25; ++marker) visit(marker, place(node.patch, marker), 1.0);
  }
};

}  // namespace viscolb::test

TEST_CASE("a wall's patches have its true distance, normal and curvatures, and its edges have none", "[surface]") {
  test::Random random(GENERATE(range(0, 3)));
  const Vec3 center = Vec3{8, 8, 0} + random.vector(0.5, 2);
  const double radius = random.real(3, 5);
  const Shape post = Shape::cylinder(center, {0, 0, 1}, radius) & Shape::half_space({0, 0, 8.3}, {0, 0, -1});
  const CellMap map(Partition({3, {16, 16, 12}}), 1, {{"post", post}});
  const WallPatches patches(map);
  int on_side = 0;
  for (int i = 0; i < patches.owned_count(); ++i) {
    const WallSample& sample = patches.samples()[i];
    Vec3 outwards = map.layout().domain.center(sample.cell) - center;
    const double height = std::exchange(outwards[2], 0);
    CHECK(std::hypot(norm(outwards) - radius, height - 8.3) > 0.75);
    if (height < 2 || height > 6) continue;
    ++on_side;
    CHECK(sample.patch.distance({}) == Approx(norm(outwards) - radius).margin(1e-6));
    CHECK(norm(sample.patch.normal - (1 / norm(outwards)) * outwards) < 1e-6);
    CHECK(sample.patch.curvatures[0] == within(1e-5, 1 / radius));
    CHECK(std::abs(sample.patch.curvatures[1]) < 1e-6);
  }
  CHECK(on_side > 60);
}

TEST_CASE("the fit's gradient is of third order in a field that is steep across a sphere", "[surface]") {
  const auto worst_error = [](int radius) {
    const Vec3 center = Vec3::filled(radius + 4.0) + Vec3{0.13, 0.29, 0.41};
    const CellMap map(Partition({3, Cell::filled(2 * radius + 8)}), 1, {{"ball", Shape::sphere(center, radius)}});
    const Layout& layout = map.layout();
    const WallPatches patches(map);
    std::vector<FitNode> nodes;
    for (int i = 0; i < patches.owned_count(); i += radius / 2) {
      const WallSample& sample = patches.samples()[i];
      nodes.push_back({layout.index(sample.cell), sample.cell, 1, FitNode::Kind::touching, true, sample.patch});
    }
    FittedLayer<double, 3> layer(false);
    copy_to_device(layer.resize(static_cast<Index>(nodes.size())), nodes.data(), nodes.size() * sizeof(FitNode));
    const Array<Owner> owners = to_device("owners", map.owners());
    ListSizes sizes;
    layer.count_terms(layout, owners.data(), sizes);
    sizes.fetch();
    layer.fit(layout, owners.data(), test::MarkersOnPatch{});
    nodes = to_host(layer.ref().nodes, layer.count());
    const std::vector<Index> offsets = to_host(layer.ref().free_offsets, layer.count() + 1);
    const auto terms = to_host(layer.ref().free_terms, offsets.back());

    const auto field = [&](const Vec3& p) { return p[0] * p[1] * std::pow(radius / norm(p), 5) / radius; };
    double worst = 0;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      const Vec3 p = layout.domain.center(nodes[i].position) - center;
      Vec3 error = (5 * field(p) / dot(p, p)) * p - (std::pow(radius / norm(p), 5) / radius) * Vec3{p[1], p[0], 0};
      for (int n = 0; n < nodes[i].cell_terms + nodes[i].marker_terms; ++n) {
        const FitTerm<double, 3>& term = terms[offsets[i] + n];
        const Vec3 place =
            term.is_cell() ? convert<double, 3>(term.offset) : test::MarkersOnPatch::place(nodes[i].patch, term.marker);
        error += field(p + place) * term.gradient;
      }
      worst = worse(worst, norm(error));
    }
    return worst;
  };
  const double coarse = worst_error(6);
  CHECK(coarse < 0.05);
  CHECK(std::log2(coarse / worst_error(12)) > 2.5);
}
