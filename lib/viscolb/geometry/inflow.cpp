#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <utility>
#include <vector>
#include <viscolb/core/require.hpp>
#include <viscolb/geometry/inflow.hpp>

namespace viscolb::detail {
namespace {

using Values = std::vector<double>;

double inner(const Values& a, const Values& b) { return std::inner_product(a.begin(), a.end(), b.begin(), 0.0); }

/// Flow along a straight duct, by finite volumes on the cells of one inlet.
class DuctFlow {
 public:
  DuctFlow(const CellMap& map, int inlet)
      : domain_(map.layout().domain),
        face_(map.outside().openings().inlets[inlet].face),
        box_(cells_at(face_, domain_)),
        numbers_(box_.size(), wall) {
    const std::vector<DuctCell> cells = gather_cells(map, inlet);
    for (std::size_t i = 0; i < cells.size(); ++i) numbers_[box_.offset(cells[i].position)] = static_cast<int>(i);
    for (const DuctCell& cell : cells) sides_.push_back(sides_of(cell));
    speeds_.assign(cells.size(), 0);
    viscosities_.assign(cells.size(), 1);
  }

  /// Returns false if the viscosity and the profile do not come to agree.
  bool solve(double flow_rate, const FlowCurve& viscosity_at) {
    constexpr int most_rounds = 1000;
    constexpr double tolerance = 1e-6;
    const auto has_wall = [](const Sides& sides) {
      return std::any_of(sides.values, sides.values + 6, [](const Side& side) { return side.neighbor == wall; });
    };
    Values shape(speeds_.size(), 1);
    const bool is_plug = std::none_of(sides_.begin(), sides_.end(), has_wall);
    for (int round = 0; round < most_rounds; ++round) {
      if (!is_plug) solve_for_unit_force(shape);
      const double scale = flow_rate / std::accumulate(shape.begin(), shape.end(), 0.0);
      std::transform(shape.begin(), shape.end(), speeds_.begin(), [=](double value) { return scale * value; });
      double change = 0;
      for (std::size_t i = 0; i < speeds_.size(); ++i) {
        const double viscosity = viscosity_at(norm(gradient(i)));
        change = std::max(change, std::abs(viscosity / viscosities_[i] - 1));
        viscosities_[i] = viscosity;
      }
      if (change < tolerance) return true;
    }
    return false;
  }

  Vec3 velocity(const Vec3& point) const {
    // The point lies in one cell or between two.
    double sum = 0;
    int count = 0;
    for (const double aside : {-0.25, 0.25}) {
      const int number = numbers_[box_.offset(on_face(domain_.nearest_cell(point + Vec3::filled(aside))))];
      if (number == wall) continue;
      sum += speeds_[number];
      ++count;
    }
    return (-sum / std::max(count, 1)) * convert<double, 3>(normal_of(face_));
  }

  Vec3 shear(const Cell& cell) const { return (1.0 - 2 * side_of(face_)) * gradient(numbers_[box_.offset(cell)]); }

 private:
  static constexpr int wall = -1;

  /// A side through which nothing flows has the cell itself as its neighbour.
  struct Side {
    int neighbor;
    double distance;
  };
  using Sides = Vector<Side, 6>;

  Cell on_face(Cell cell) const {
    cell[axis_of(face_)] = box_.lower[axis_of(face_)];
    return cell;
  }

  struct DuctCell {
    Cell position;
    /// On each side, or 0 if there is fluid.
    Vector<double, 6> to_wall;
  };

  /// In the order of Box::offset(), so that the solution does not depend on the ranks.
  std::vector<DuctCell> gather_cells(const CellMap& map, int inlet) const {
    constexpr double nearest = 1e-3;
    std::vector<DuctCell> cells;
    for (const Cell& position : map.cells_at_inlet(inlet, map.layout().owned)) {
      DuctCell& cell = cells.emplace_back(DuctCell{position, {}});
      for (int i = 0; i < 2 * domain_.dimensions; ++i) {
        const Cell step = face_normal(i / 2, i % 2);
        if (!map.is_fluid(position + step)) cell.to_wall[i] = std::max(map.hit(position, step).fraction, nearest);
      }
    }
    cells = gather(map.communicator(), cells);
    std::sort(cells.begin(), cells.end(),
              [&](const DuctCell& a, const DuctCell& b) { return box_.offset(a.position) < box_.offset(b.position); });
    return cells;
  }

  Sides sides_of(const DuctCell& cell) const {
    auto sides = Sides::filled({numbers_[box_.offset(cell.position)], 1});
    for (int i = 0; i < 2 * domain_.dimensions; ++i) {
      if (i / 2 == axis_of(face_)) continue;
      const Cell next = domain_.wrap(cell.position + face_normal(i / 2, i % 2));
      if (cell.to_wall[i] > 0) {
        sides[i] = {wall, cell.to_wall[i]};
      } else if (box_.contains(next)) {
        sides[i] = {numbers_[box_.offset(next)], numbers_[box_.offset(next)] == wall ? 0.5 : 1};
      }
    }
    return sides;
  }

  static double slope(const Values& values, std::size_t cell, const Side& side) {
    return ((side.neighbor == wall ? 0 : values[side.neighbor]) - values[cell]) / side.distance;
  }

  Vec3 gradient(std::size_t cell) const {
    Vec3 result{};
    for (int i = 0; i < 6; ++i) result[i / 2] += (i % 2 - 0.5) * slope(speeds_, cell, sides_[cell][i]);
    return result;
  }

  /// −∇·(η ∇u)
  Values friction(const Values& speeds) const {
    Values result(speeds.size());
    for (std::size_t cell = 0; cell < speeds.size(); ++cell) {
      for (const Side& side : sides_[cell].values) {
        const double beyond = side.neighbor == wall ? viscosities_[cell] : viscosities_[side.neighbor];
        result[cell] -= (viscosities_[cell] + beyond) / 2 * slope(speeds, cell, side);
      }
    }
    return result;
  }

  /// Conjugate gradients, from the speeds that it is given.
  void solve_for_unit_force(Values& speeds) const {
    constexpr double tolerance = 1e-9;
    const std::size_t size = speeds.size();
    Values residual = friction(speeds);
    for (double& value : residual) value = 1 - value;
    Values direction = residual;
    double squared = inner(residual, residual);
    for (std::size_t round = 0; round < 10 * size && squared > tolerance * tolerance * static_cast<double>(size);
         ++round) {
      const Values response = friction(direction);
      const double step = squared / inner(direction, response);
      for (std::size_t i = 0; i < size; ++i) {
        speeds[i] += step * direction[i];
        residual[i] -= step * response[i];
      }
      const double before = std::exchange(squared, inner(residual, residual));
      for (std::size_t i = 0; i < size; ++i) direction[i] = residual[i] + squared / before * direction[i];
    }
  }

  Domain domain_;
  Face face_;
  Box box_;
  /// For each cell at the face, its place in the lists below, or `wall`.
  std::vector<int> numbers_;
  std::vector<Sides> sides_;
  /// Into the domain.
  Values speeds_;
  Values viscosities_;
};

Inflow given_inflow(const Inlet& inlet, const Domain& domain) {
  UnsteadyField velocity = inlet.unsteady_velocity;
  if (!velocity) velocity = [steady = inlet.velocity](const Vec3& point, double /*time*/) { return steady(point); };
  const auto shear = [velocity, domain, face = inlet.face](const Cell& cell, double time) {
    constexpr double half_step = 0.25;
    const int normal = axis_of(face);
    const Vec3 point = center_of_face(domain, cell, face);
    Vec3 result{};
    for (int axis = 0; axis < domain.dimensions; ++axis) {
      if (axis == normal) continue;
      const Vec3 step = half_step * convert<double, 3>(face_normal(axis, 1));
      result[axis] = (velocity(point + step, time) - velocity(point - step, time))[normal] / (2 * half_step);
    }
    return result;
  };
  return {velocity, shear, {}, inlet.unsteady_velocity != nullptr};
}

}  // namespace

Inflow make_inflow(const CellMap& map, int inlet, const FlowCurve& viscosity) {
  const Inlet& given = map.outside().openings().inlets[inlet];
  if (!given.flow_rate) return given_inflow(given, map.layout().domain);
  const auto duct = std::make_shared<DuctFlow>(map, inlet);
  require(duct->solve(*given.flow_rate, viscosity),
          "found no developed profile for inlet '{}', as happens where a fluid forms shear bands: give its velocity",
          given.name);
  return {[duct](const Vec3& point, double /*time*/) { return duct->velocity(point); },
          [duct](const Cell& cell, double /*time*/) { return duct->shear(cell); }, given.flow_rate};
}

}  // namespace viscolb::detail
