#include <algorithm>
#include <viscolb/core/detail/dense.hpp>
#include <viscolb/grid/detail/layout.hpp>
#include <viscolb/particles/detail/shape_of.hpp>
#include <viscolb/study/detail/case/probes.hpp>

namespace viscolb::detail::study {
namespace {

/// In cells. A point this close to a surface is on it.
constexpr double surface_thickness = 1e-4;

/// The cells around a point, which may reach beyond the domain.
class Window {
 public:
  Window(const Domain& domain, const Vec3& point, int reach) : point_(point), box_{{}, {1, 1, 1}} {
    for (int axis = 0; axis < domain.dimensions; ++axis) {
      box_.lower[axis] = static_cast<int>(std::floor(point[axis] - 0.5)) + 1 - reach;
      box_.upper[axis] = box_.lower[axis] + 2 * reach;
    }
  }

  /// Reads all the windows at once.
  static void fill(const Simulation& simulation, std::vector<Window>& windows) {
    const Settings& settings = simulation.settings();
    std::vector<Cell> cells;
    std::vector<Cell> parities;
    for (const Window& window : windows) {
      for_each_cell(window.box_, [&](const Cell& cell) {
        Cell& parity = parities.emplace_back(Cell{1, 1, 1});
        const Cell original = mirrored_in(settings, cell, parity);
        // Nothing lies beyond the other faces.
        if (!settings.domain.box().contains(original)) parity = {};
        cells.push_back(parity == Cell{} ? Cell{} : original);
      });
    }
    const std::vector<CellState> states = simulation.cells(cells);
    std::size_t next = 0;
    for (Window& window : windows) {
      for (Index i = 0; i < window.box_.size(); ++i, ++next) {
        CellState& state = window.states_.emplace_back(states[next]);
        const Cell& parity = parities[next];
        if (parity == Cell{}) state.owner = static_cast<Owner>(settings.walls.size()) + 1;
        for (int axis = 0; axis < 3; ++axis) state.velocity[axis] *= parity[axis];
        state.stress = mirrored(state.stress, parity);
      }
    }
  }

  const std::vector<CellState>& states() const { return states_; }

  bool is_all_fluid() const {
    return std::all_of(states_.begin(), states_.end(), [](const CellState& state) { return state.owner == fluid; });
  }

  CellState interpolated(const Domain& domain) const {
    std::vector<double> weights;
    for_each_cell(box_, [&](const Cell& cell) {
      const Vec3 offset = domain.center(cell) - point_;
      weights.push_back((1 - std::abs(offset[0])) * (1 - std::abs(offset[1])) * (1 - std::abs(offset[2])));
    });
    return weighted(weights);
  }

  /// By least squares, with weights that fade with the distance.
  CellState fitted(const Domain& domain) const {
    constexpr int terms = 10;
    const std::vector<Cell> cells = fluid_in_reach(domain);
    if (cells.empty()) return {{}, 0, {}, states_[box_.offset(domain.nearest_cell(point_))].owner};
    const auto basis_at = [&](const Cell& cell) {
      const Vec3 r = domain.center(cell) - point_;
      return Vector<double, terms + 1>{
          1, r[0], r[1], r[2], r[0] * r[0], r[1] * r[1], r[2] * r[2], r[0] * r[1], r[1] * r[2], r[0] * r[2], 0};
    };
    const auto weight_of = [&](const Cell& cell) {
      return std::exp(-std::pow(norm(domain.center(cell) - point_), 2) / 2);
    };
    // Tikhonov regularisation: in a narrow gap, the terms of the highest degree vanish first.
    Vector<Vector<double, terms + 1>, terms> rows{};
    for (int i = 1; i < terms; ++i) rows[i][i] = i < 4 ? 1e-12 : 1e-8;
    rows[0][terms] = 1;
    for (const Cell& cell : cells) {
      const auto basis = basis_at(cell);
      for (int i = 0; i < terms; ++i) rows[i] += (weight_of(cell) * basis[i]) * basis;
    }
    solve_in_place(rows);
    std::vector<double> weights(states_.size());
    for (const Cell& cell : cells) {
      const auto basis = basis_at(cell);
      for (int i = 0; i < terms; ++i) weights[box_.offset(cell)] += weight_of(cell) * basis[i] * rows[i][terms];
    }
    return weighted(weights);
  }

 private:
  static Cell mirrored_in(const Settings& settings, Cell cell, Cell& parity) {
    for (const Face face : settings.openings.symmetry_planes) {
      const int axis = axis_of(face);
      const int plane = side_of(face) * settings.domain.cells[axis];
      if ((cell[axis] >= plane) != (side_of(face) == 1)) continue;
      cell[axis] = 2 * plane - 1 - cell[axis];
      parity[axis] = -parity[axis];
    }
    // Nothing lines up beyond a shear plane, so the window ends there.
    Cell image = settings.domain.wrap(cell);
    if (settings.domain.is_sheared()) image[1] = cell[1];
    return image;
  }

  /// The fluid cells that are connected to the nearest one, and so are not behind a thin wall.
  std::vector<Cell> fluid_in_reach(const Domain& domain) const {
    constexpr double farthest_start = 1.5;
    std::vector<Cell> cells;
    double nearest = farthest_start;
    for_each_cell(box_, [&](const Cell& cell) {
      const double distance = norm(domain.center(cell) - point_);
      if (states_[box_.offset(cell)].owner != fluid || distance >= nearest) return;
      nearest = distance;
      cells = {cell};
    });
    std::vector<bool> is_taken(states_.size());
    for (std::size_t i = 0; i < cells.size(); ++i) {
      is_taken[box_.offset(cells[i])] = true;
      for (int face = 0; face < 2 * domain.dimensions; ++face) {
        const Cell next = cells[i] + face_normal(face / 2, face % 2);
        if (!box_.contains(next) || is_taken[box_.offset(next)] || states_[box_.offset(next)].owner != fluid) continue;
        is_taken[box_.offset(next)] = true;
        cells.push_back(next);
      }
    }
    return cells;
  }

  /// The weights add up to one, but for round-off, which a high level of the pressure would magnify.
  CellState weighted(const std::vector<double>& weights) const {
    const double level = states_[std::max_element(weights.begin(), weights.end()) - weights.begin()].pressure;
    CellState sum;
    for (std::size_t i = 0; i < states_.size(); ++i) {
      sum.velocity += weights[i] * states_[i].velocity;
      sum.pressure += weights[i] * (states_[i].pressure - level);
      sum.stress = sum.stress + weights[i] * states_[i].stress;
    }
    sum.pressure += level;
    return sum;
  }

  Vec3 point_;
  Box box_;
  std::vector<CellState> states_;
};

/// Only those that cover a cell of the window are asked.
Owner particle_around(const Settings& settings, const Images& images, const std::vector<ParticleState>& particles,
                      const Window& window, const Vec3& point) {
  for (const CellState& state : window.states()) {
    if (state.owner >= fluid) continue;
    const ParticleState& particle = particles[-1 - state.owner];
    const Particle model = particle_of(settings, -1 - state.owner, particle);
    for (const Sphere& sphere : model.spheres) {
      const Vec3 center = particle.position + particle.orientation.rotate(sphere.center);
      if (shape_of(sphere, particle.orientation).distance(images.nearest(point - center)) < -surface_thickness)
        return state.owner;
    }
  }
  return fluid;
}

}  // namespace

Owner wall_around(const WallFinder& walls, const Vec3& point) {
  const Cell corner{1, 1, walls.domain().dimensions - 2};
  Owner owner = walls.owner_at(point);
  for_each_cell({-corner, corner + Cell{1, 1, 1}}, [&](const Cell& aside) {
    if (owner != fluid && !walls.is_solid(point + surface_thickness * convert<double, 3>(aside))) owner = fluid;
  });
  return owner;
}

std::vector<CellState> interpolate(const Simulation& simulation, const WallFinder& walls,
                                   const std::vector<Vec3>& points) {
  const Settings& settings = simulation.settings();
  const Domain& domain = settings.domain;
  if (points.empty()) return {};
  std::vector<Window> narrow;
  narrow.reserve(points.size());
  for (const Vec3& point : points) narrow.emplace_back(domain, point, 1);
  Window::fill(simulation, narrow);

  const std::vector<ParticleState> particles = simulation.particles();
  std::vector<CellState> results(points.size());
  std::vector<Window> wide;
  std::vector<std::size_t> fitted;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (narrow[i].is_all_fluid()) {
      results[i] = narrow[i].interpolated(domain);
      continue;
    }
    Owner& owner = results[i].owner = wall_around(walls, points[i]);
    if (owner == fluid)
      owner = particle_around(settings, domain.images(simulation.shear_offset()), particles, narrow[i],
                              points[i] + simulation.window_origin());
    if (owner != fluid) continue;
    wide.emplace_back(domain, points[i], 3);
    fitted.push_back(i);
  }
  Window::fill(simulation, wide);
  for (std::size_t i = 0; i < fitted.size(); ++i) results[fitted[i]] = wide[i].fitted(domain);
  return results;
}

}  // namespace viscolb::detail::study
