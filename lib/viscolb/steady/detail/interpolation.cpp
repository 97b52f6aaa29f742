#include <cmath>
#include <viscolb/grid/detail/layout.hpp>
#include <viscolb/steady/detail/interpolation.hpp>

namespace viscolb::detail {
namespace {

constexpr int continued_layers = 4;
/// A layer reads two cells, and the stencil two more. So no value depends on where the ranks are cut.
constexpr int margin = 2 * continued_layers + 2;

/// Of four cells, for a point that lies `t` beyond the second.
Vector<double, 4> weights_at(double t, GridInterpolation::Order order) {
  if (order == GridInterpolation::convex) return {0, 1 - t, t, 0};
  return {-t * (t - 1) * (t - 2) / 6, (t + 1) * (t - 1) * (t - 2) / 2, -(t + 1) * t * (t - 2) / 2,
          (t + 1) * t * (t - 1) / 6};
}

}  // namespace

GridInterpolation::GridInterpolation(const Partition& source, const std::vector<double>& sample,
                                     const Partition& target)
    : source_(source), target_(target.own_box()), reach_(target_), places_(source.communicator().size()) {
  const Domain& domain = source.domain();
  for (int axis = 0; axis < domain.dimensions; ++axis) {
    ratios_[axis] = static_cast<double>(domain.cells[axis]) / target.domain().cells[axis];
    reach_.lower[axis] = static_cast<int>(ratios_[axis] * target_.lower[axis]) - margin;
    reach_.upper[axis] = static_cast<int>(ratios_[axis] * target_.upper[axis]) + 1 + margin;
    if (domain.periodic[axis]) continue;
    reach_.lower[axis] = std::max(reach_.lower[axis], -continued_layers);
    reach_.upper[axis] = std::min(reach_.upper[axis], domain.cells[axis] + continued_layers);
  }
  ByRank<Index> wanted(places_.size());
  std::vector<Box> boxes(places_.size());
  for (std::size_t rank = 0; rank < boxes.size(); ++rank) boxes[rank] = source.box_of(static_cast<int>(rank));
  for_each_cell(reach_, [&](const Cell& image) {
    const Cell cell = domain.wrap(image);
    if (!domain.box().contains(cell)) return;
    const int rank = source.rank_of(cell);
    places_[rank].push_back(reach_.offset(image));
    wanted[rank].push_back(boxes[rank].offset(cell));
  });
  requests_ = deliver(source.communicator(), wanted);
  plan_continuations(fetch(sample));
}

std::vector<double> GridInterpolation::fetch(const std::vector<double>& field) const {
  ByRank<double> answers(requests_.size());
  for (std::size_t rank = 0; rank < requests_.size(); ++rank) {
    for (const Index cell : requests_[rank]) answers[rank].push_back(field[cell]);
  }
  answers = deliver(source_.communicator(), answers);
  std::vector<double> values(reach_.size(), NAN);
  for (std::size_t rank = 0; rank < places_.size(); ++rank) {
    for (std::size_t i = 0; i < places_[rank].size(); ++i) values[places_[rank][i]] = answers[rank][i];
  }
  return values;
}

void GridInterpolation::plan_continuations(const std::vector<double>& sample) {
  std::vector<bool> is_known(sample.size());
  for (std::size_t i = 0; i < sample.size(); ++i) is_known[i] = !std::isnan(sample[i]);
  const auto knows = [&](const Cell& cell) { return reach_.contains(cell) && is_known[reach_.offset(cell)]; };
  for (int layer = 0; layer < continued_layers; ++layer) {
    const std::size_t first_of_layer = continuations_.size();
    for_each_cell(reach_, [&](const Cell& cell) {
      if (knows(cell)) return;
      const std::size_t first = continuations_.size();
      for (int face = 0; face < 2 * source_.domain().dimensions; ++face) {
        const Cell near = cell + face_normal(face / 2, face % 2);
        const Cell far = near + (near - cell);
        if (knows(near))
          continuations_.push_back(
              {reach_.offset(cell), reach_.offset(near), reach_.offset(knows(far) ? far : near), 0});
      }
      for (std::size_t i = first; i < continuations_.size(); ++i)
        continuations_[i].share = 1 / static_cast<double>(continuations_.size() - first);
    });
    for (std::size_t i = first_of_layer; i < continuations_.size(); ++i) is_known[continuations_[i].cell] = true;
  }
}

// `box` is that of the values, and becomes that of the result.
std::vector<double> GridInterpolation::along_axis(const std::vector<double>& values, Box& box, int axis,
                                                  Order order) const {
  const Box before = box;
  box.lower[axis] = target_.lower[axis];
  box.upper[axis] = target_.upper[axis];
  std::vector<std::pair<int, Vector<double, 4>>> stencils;
  for (int i = box.lower[axis]; i < box.upper[axis]; ++i) {
    const double place = ratios_[axis] * (i + 0.5) - 0.5;
    stencils.emplace_back(static_cast<int>(std::floor(place)) - 1, weights_at(place - std::floor(place), order));
  }
  const Index stride = before.offset(before.lower + face_normal(axis, 1));
  std::vector<double> result(box.size());
  auto next = result.begin();
  for_each_cell(box, [&](Cell cell) {
    const auto& stencil = stencils[cell[axis] - box.lower[axis]];
    cell[axis] = stencil.first;
    const double* const line = &values[before.offset(cell)];
    *next++ = dot(stencil.second, Vector<double, 4>{line[0], line[stride], line[2 * stride], line[3 * stride]});
  });
  return result;
}

std::vector<double> GridInterpolation::operator()(const std::vector<double>& field, Order order) const {
  std::vector<double> values = fetch(field);
  for (double& value : values) value = std::isnan(value) ? 0 : value;
  for (const Continuation& each : continuations_)
    values[each.cell] += each.share * (order == cubic ? 2 * values[each.near] - values[each.far] : values[each.near]);
  Box box = reach_;
  for (int axis = 0; axis < source_.domain().dimensions; ++axis) values = along_axis(values, box, axis, order);
  return values;
}

}  // namespace viscolb::detail
