// The fitted surface of the particles. Its markers move with them, and its fits are made anew with the cell map.
//
// Every rank that holds a ball has all of its markers. Each is updated by the rank that owns the cell above it.
#pragma once

#include <viscolb/particles/detail/markers.hpp>
#include <viscolb/particles/detail/surface.hpp>
#include <viscolb/polymer/detail/fitted_surface.hpp>

namespace viscolb::detail {

/// The stress on the markers of the balls that a rank owns.
struct MarkerCargo {
  /// The balls' numbers among all.
  std::vector<int> balls;
  /// By mode, and then in the order of the balls.
  std::vector<std::vector<double>> stresses;
};

template <class Real, int D>
class FittedParticles final : public FittedSurface<Real, D> {
 public:
  using Grid = typename FittedSurface<Real, D>::Grid;

  /// The markers of frozen spheres stay in place, and the surface slips past them as it spins.
  FittedParticles(const BodyList& held, const Shells& shells, const Sharing& sharing, const Grid& grid, bool frozen);

  /// Follows a rebuild of the surface.
  void follow(const Surface& surface, ListSizes& sizes);
  /// Follows Bodies::plan(), and counts the cells that the bodies are about to uncover.
  void count_emerging_cells(ListSizes& sizes);
  /// Prepares an update of the stress: takes the bodies' velocities and, if they will move, fits those cells.
  void prepare(bool will_move);
  /// Follows that update. The markers' stress turns exactly as the bodies do.
  void turn_markers() const;

  /// Each ball's cells(), in parts.
  Parts node_parts(const Surface& surface) const { return {{node_offsets_.data(), 1}, surface.parts_per_ball()}; }

  /// Sends the stress of each body that this rank owns to the rank at its new home, and returns what arrives here.
  MarkerCargo send_to_new_homes(const BodyList& held, const Partition& partition) const;
  /// The balls for which nothing has arrived keep their stress.
  void unload(const BodyList& held, const MarkerCargo& cargo) const;

  Index bytes() const override;

 private:
  void share(const FieldRef<Real>& tensors) const override;
  void smooth(const MarkerSmoothing<Real, D>& mode) const override;
  StoredMarkers stored_markers() const override;
  FindBallMarkers finder() const { return {shells_.all, first_markers_.data(), placed_.data()}; }
  void append_markers(Index ball, std::vector<Index>& markers) const;

  Shells shells_;
  bool frozen_;
  /// By ball, and then the total.
  std::vector<Index> offsets_;
  Array<Index> first_markers_;
  /// The place in the list, and the number among all, of each ball that this rank owns.
  std::vector<std::pair<Index, int>> owned_balls_;
  Array<PlacedMarker> placed_;
  Array<Index> row_offsets_;
  Index emerging_count_ = 0;
  Array<Index> node_offsets_;
  Routes routes_;
};

}  // namespace viscolb::detail
