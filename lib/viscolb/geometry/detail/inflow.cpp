#include <memory>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/geometry/detail/duct_flow.hpp>

namespace viscolb::detail {
namespace {

Inflow given_inflow(const Inlet& inlet, const Domain& domain) {
  UnsteadyField velocity = inlet.unsteady_velocity;
  if (!velocity) velocity = [steady = inlet.velocity](const Vec3& point, double /*time*/) { return steady(point); };
  const auto shear = [velocity, domain, face = inlet.face](const Cell& cell, double time) {
    constexpr double half_step = 0.25;
    const int normal = axis_of(face);
    const Vec3 point = center_of_face(domain, cell, face);
    Shear result{};
    for (int axis = 0; axis < domain.dimensions; ++axis) {
      if (axis == normal) continue;
      const Vec3 step = half_step * convert<double, 3>(face_normal(axis, 1));
      const Vec3 change = velocity(point + step, time) - velocity(point - step, time);
      for (int i = 0; i < 3; ++i)
        result[axis][i] = i != axis && is_streamwise(i, face, domain) ? change[i] / (2 * half_step) : 0;
    }
    return result;
  };
  return {velocity, shear, inlet.modulation, inlet.unsteady_velocity != nullptr};
}

/// The factor on the part of a duct's flow that a wall drags along. An unsteady wall counts with its mean speed.
Signal drag_factor(const Wall& wall, const std::vector<Vec3>& points, Face face) {
  if (!wall.unsteady_velocity) return wall.modulation;
  return [=, velocity = wall.unsteady_velocity](double time) {
    double sum = 0;
    for (const Vec3& point : points) sum -= dot(velocity(point, time), convert<double, 3>(normal_of(face)));
    return sum / static_cast<double>(points.size());
  };
}

/// Caches the last value, since the function is called for each link in turn.
Signal remembering(const Signal& signal) {
  if (!signal) return {};
  return [signal, last = std::make_shared<std::pair<double, double>>(NAN, 0)](double time) {
    if (time != last->first) *last = {time, signal(time)};
    return last->second;
  };
}

Inflow developed_inflow(const CellMap& map, int number, const FlowCurve& viscosity) {
  const Inlet& inlet = map.outside().openings().inlets[number];
  const auto duct = std::make_shared<DuctFlow>(map, number);
  const double flow_rate = inlet.flow_rate.value_or(0);
  std::vector<double> typical_factors{flow_rate};
  // Beside a wall that slides, the profile changes its shape with either speed, and is no longer one to be multiplied.
  const bool keeps_shape = duct->sliding_walls().empty();
  Inflow inflow{{}, {}, keeps_shape ? inlet.modulation : Signal{}, !keeps_shape && inlet.modulation};
  const auto velocity_of = [duct](std::size_t part) {
    return [duct, part](const Vec3& point) { return duct->velocity(part, point); };
  };
  inflow.parts.push_back({velocity_of(0), 1,
                          remembering([flow_rate, modulation = keeps_shape ? Signal{} : inlet.modulation](double time) {
                            return flow_rate * value_of(modulation, time);
                          }),
                          fluid});
  for (const Owner owner : duct->sliding_walls()) {
    const Wall& wall = map.walls()[owner - 1];
    const Signal factor = remembering(drag_factor(wall, duct->points_on(owner), inlet.face));
    inflow.parts.push_back({velocity_of(inflow.parts.size()), 0, factor, owner});
    inflow.is_unsteady = inflow.is_unsteady || factor;
    typical_factors.push_back(wall.unsteady_velocity ? factor(0) : 1);
  }
  require(duct->solve(typical_factors, viscosity),
          "found no developed profile for inlet '{}', as happens where a fluid forms shear bands: give its velocity",
          inlet.name);
  inflow.velocity = [parts = inflow.parts](const Vec3& point, double time) {
    Vec3 sum{};
    for (const Inflow::Part& part : parts) sum += value_of(part.factor, time) * part.velocity(point);
    return sum;
  };
  inflow.shear = [duct, parts = inflow.parts](const Cell& cell, double time) {
    Shear sum{};
    for (std::size_t i = 0; i < parts.size(); ++i) {
      const Shear shear = duct->shear(i, cell);
      for (int axis = 0; axis < 3; ++axis) sum[axis] += value_of(parts[i].factor, time) * shear[axis];
    }
    return sum;
  };
  return inflow;
}

}  // namespace

Inflow make_inflow(const CellMap& map, int inlet, const FlowCurve& viscosity) {
  const Inlet& given = map.outside().openings().inlets[inlet];
  return given.flow_rate ? developed_inflow(map, inlet, viscosity) : given_inflow(given, map.layout().domain);
}

}  // namespace viscolb::detail
