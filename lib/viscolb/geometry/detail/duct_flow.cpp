#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>
#include <viscolb/geometry/detail/duct_flow.hpp>

namespace viscolb::detail {
namespace {

double inner(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}
double sum_of(const std::vector<double>& values) { return std::accumulate(values.begin(), values.end(), 0.0); }

}  // namespace

DuctFlow::DuctFlow(const CellMap& map, int inlet)
    : domain_(map.layout().domain),
      face_(map.outside().openings().inlets[inlet].face),
      box_(cells_at(face_, domain_)),
      numbers_(box_.size(), wall) {
  const std::vector<DuctCell> cells = gather_cells(map, inlet);
  for (std::size_t i = 0; i < cells.size(); ++i) numbers_[box_.offset(cells[i].position)] = static_cast<int>(i);
  std::set<Owner> sliding;
  for (const DuctCell& cell : cells) {
    for (const Side& side : sides_.emplace_back(sides_of(cell)).values) {
      if (side.velocity != Vec3{}) sliding.insert(side.owner);
    }
  }
  sliding_walls_.assign(sliding.begin(), sliding.end());
  parts_.assign(1 + sliding.size(), Vector<Values, 3>::filled(Values(cells.size())));
  viscosities_.assign(cells.size(), 1);
}

std::vector<Vec3> DuctFlow::points_on(Owner owner) const {
  std::vector<Vec3> points;
  for (const Sides& sides : sides_) {
    for (const Side& side : sides.values) {
      if (side.owner == owner) points.push_back(side.point);
    }
  }
  return points;
}

bool DuctFlow::solve(const std::vector<double>& factors, const FlowCurve& viscosity_at) {
  constexpr int max_rounds = 5000;
  constexpr double tolerance = 1e-6;
  const auto has_wall = [](const Sides& sides) {
    return std::any_of(sides.values, sides.values + 6, [](const Side& side) { return side.neighbor == wall; });
  };
  const bool is_plug = std::none_of(sides_.begin(), sides_.end(), has_wall);
  const int along = axis_of(face_);
  // The velocities under a unit force, and under each wall's drag alone. They are kept as the next round's first guess.
  Values pushed(sides_.size(), 1);
  std::vector<Vector<Values, 3>> dragged(parts_.begin() + 1, parts_.end());
  // While the viscosities still change, the velocities need be no better than they are.
  double accuracy = 1e-9;
  for (int round = 0; round < max_rounds; ++round) {
    if (!is_plug) relax(pushed, 1, {}, accuracy);
    const double pushed_rate = sum_of(pushed);
    for (std::size_t i = 0; i < sides_.size(); ++i)
      parts_[0][along][i] = -normal_of(face_)[along] * pushed[i] / pushed_rate;
    for (std::size_t k = 0; k < dragged.size(); ++k) {
      for (int component = 0; component < domain_.dimensions; ++component)
        relax(dragged[k][component], 0, {sliding_walls_[k], component}, accuracy);
      parts_[1 + k] = dragged[k];
      const double share = sum_of(dragged[k][along]) / pushed_rate;
      for (std::size_t i = 0; i < sides_.size(); ++i) parts_[1 + k][along][i] -= share * pushed[i];
    }
    const double change = update_viscosities(factors, viscosity_at);
    if (change < tolerance && accuracy < tolerance) return true;
    accuracy = std::clamp(1e-3 * change, 1e-9, 1e-4);
  }
  return false;
}

// Returns the largest relative change, weighted by the cell's share of the fastest shear. A plug's viscosity takes long
// to settle, and hardly matters.
double DuctFlow::update_viscosities(const std::vector<double>& factors, const FlowCurve& viscosity_at) {
  double change = 0;
  double fastest = 0;
  Values updated(sides_.size());
  for (std::size_t i = 0; i < sides_.size(); ++i) {
    Shear total{};
    for (std::size_t part = 0; part < parts_.size(); ++part) {
      const Shear shear = gradient(part, i);
      for (int axis = 0; axis < 3; ++axis) total[axis] += factors[part] * shear[axis];
    }
    const double rate = norm(Vec3{norm(total[0]), norm(total[1]), norm(total[2])});
    const double viscosity = viscosity_at(rate);
    change = std::max(change, rate * std::abs(std::log(viscosity / viscosities_[i])));
    fastest = std::max(fastest, rate);
    updated[i] = viscosity;
  }
  viscosities_ = updated;
  return fastest > 0 ? change / fastest : 0;
}

Vec3 DuctFlow::velocity(std::size_t part, const Vec3& point) const {
  Vec3 sum{};
  int count = 0;
  for (const double aside : {-0.25, 0.25}) {
    const int number = numbers_[box_.offset(on_face(domain_.nearest_cell(point + Vec3::filled(aside))))];
    if (number == wall) continue;
    for (int component = 0; component < 3; ++component) sum[component] += parts_[part][component][number];
    ++count;
  }
  return (1.0 / std::max(count, 1)) * sum;
}

Cell DuctFlow::on_face(Cell cell) const {
  cell[axis_of(face_)] = box_.lower[axis_of(face_)];
  return cell;
}

// In the order of Box::offset(), so that the solution does not depend on the ranks.
std::vector<DuctFlow::DuctCell> DuctFlow::gather_cells(const CellMap& map, int inlet) const {
  constexpr double nearest = 1e-3;
  std::vector<DuctCell> cells;
  for (const Cell& position : map.cells_at_inlet(inlet, map.layout().owned)) {
    DuctCell& cell = cells.emplace_back(DuctCell{position, {}});
    for (int i = 0; i < 2 * domain_.dimensions; ++i) {
      const Cell step = face_normal(i / 2, i % 2);
      if (map.is_fluid(position + step)) continue;
      const WallHit hit = map.hit(position, step);
      const Vec3 velocity = hit.velocity_at ? -convert<double, 3>(normal_of(face_)) : hit.velocity;
      cell.walls[i] = {wall, std::max(hit.fraction, nearest), hit.wall, velocity,
                       point_on_link(domain_, position, step, hit.fraction)};
    }
  }
  cells = gather(map.communicator(), cells);
  std::sort(cells.begin(), cells.end(),
            [&](const DuctCell& a, const DuctCell& b) { return box_.offset(a.position) < box_.offset(b.position); });
  return cells;
}

DuctFlow::Sides DuctFlow::sides_of(const DuctCell& cell) const {
  auto sides = Sides::filled({numbers_[box_.offset(cell.position)], 1});
  for (int i = 0; i < 2 * domain_.dimensions; ++i) {
    if (i / 2 == axis_of(face_)) continue;
    const Cell next = domain_.wrap(cell.position + face_normal(i / 2, i % 2));
    if (cell.walls[i].distance > 0) {
      sides[i] = cell.walls[i];
    } else if (box_.contains(next)) {
      sides[i] = {numbers_[box_.offset(next)], numbers_[box_.offset(next)] == wall ? 0.5 : 1};
    }
  }
  return sides;
}

double DuctFlow::slope(const Values& speeds, const Drag& drag, std::size_t cell, const Side& side) {
  const double at_wall = side.owner == drag.wall ? side.velocity[drag.component] : 0;
  return ((side.neighbor == wall ? at_wall : speeds[side.neighbor]) - speeds[cell]) / side.distance;
}

// The mean of the shear stresses on two sides, over the cell's viscosity. It stays sharp at the edge of a plug.
Shear DuctFlow::gradient(std::size_t part, std::size_t cell) const {
  Shear result{};
  for (int component = 0; component < domain_.dimensions; ++component) {
    const Drag drag{part == 0 ? fluid : sliding_walls_[part - 1], component};
    for (int i = 0; i < 6 && is_streamwise(component, face_, domain_); ++i) {
      if (i / 2 != component)
        result[i / 2][component] += (i % 2 - 0.5) * viscosity_on(cell, sides_[cell][i]) / viscosities_[cell] *
                                    slope(parts_[part][component], drag, cell, sides_[cell][i]);
    }
  }
  return result;
}

// The shear stress is continuous, so it is the inverse viscosities that are averaged.
double DuctFlow::viscosity_on(std::size_t cell, const Side& side) const {
  const double here = viscosities_[cell];
  return side.neighbor == wall ? here : 2 * here * viscosities_[side.neighbor] / (here + viscosities_[side.neighbor]);
}

// −∇·(η ∇u)
DuctFlow::Values DuctFlow::friction(const Values& speeds, const Drag& drag) const {
  Values result(speeds.size());
  for (std::size_t cell = 0; cell < speeds.size(); ++cell) {
    for (const Side& side : sides_[cell].values)
      result[cell] -= viscosity_on(cell, side) * slope(speeds, drag, cell, side);
  }
  return result;
}

// Conjugate gradients with Jacobi's preconditioner, from the speeds that it is given.
void DuctFlow::relax(Values& speeds, double force, const Drag& drag, double tolerance) const {
  Values diagonal(speeds.size());
  for (std::size_t cell = 0; cell < speeds.size(); ++cell) {
    for (const Side& side : sides_[cell].values) diagonal[cell] += viscosity_on(cell, side) / side.distance;
  }
  const auto preconditioned = [&](Values values) {
    for (std::size_t i = 0; i < values.size(); ++i) values[i] /= diagonal[i];
    return values;
  };
  const auto residual_of = [&](const Values& guess) {
    Values values = friction(guess, drag);
    for (double& value : values) value = force - value;
    return values;
  };
  const std::size_t size = speeds.size();
  const Values load = residual_of(Values(size));
  const double negligible = tolerance * tolerance * inner(load, preconditioned(load));
  Values residual = residual_of(speeds);
  Values direction = preconditioned(residual);
  double squared = inner(residual, direction);
  for (std::size_t round = 0; round < 10 * size && squared > negligible; ++round) {
    const Values response = friction(direction, {});
    const double step = squared / inner(direction, response);
    for (std::size_t i = 0; i < size; ++i) {
      speeds[i] += step * direction[i];
      residual[i] -= step * response[i];
    }
    const Values steepest = preconditioned(residual);
    const double before = std::exchange(squared, inner(residual, steepest));
    for (std::size_t i = 0; i < size; ++i) direction[i] = steepest[i] + squared / before * direction[i];
  }
}

}  // namespace viscolb::detail
