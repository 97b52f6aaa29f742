// In a body of fluid that has no outlet, inlets and moving walls must take out the volume that they put in.
#pragma once

#include <map>
#include <viscolb/geometry/detail/amplitudes.hpp>

namespace viscolb::detail {

/// All ranks must use theirs together.
class VolumeBalance {
 public:
  /// Finds what the walls move.
  explicit VolumeBalance(const CellMap& map);

  /// What one link of an inlet brings into a cell. `volume_at` is given if that is unsteady.
  void add_inflow(const CellMap& map, const Cell& cell, int inlet, double volume,
                  std::function<double(double time)> volume_at);

  /// Once all inflows are added. These two throw InputError.
  void require_possible(const CellMap& map);
  /// For sources that change with time, and so cannot be judged beforehand.
  void check(double time, const Amplitudes& amplitudes) const;

 private:
  /// What one wall or inlet does in one region. `source` counts as Amplitudes does.
  struct Flux {
    int region;
    int source;
    Cell cell;
    double net = 0;
    double gross = 0;
    /// For a wall: the links that stand for a surface that they do not follow, and their highest speed.
    double oblique_links = 0;
    double top_speed = 0;

    void add(double volume, bool is_oblique);
  };

  struct UnsteadyLink {
    std::pair<int, int> flux;
    bool is_oblique;
    std::function<double(double time)> volume_at;
  };

  void add(const CellMap& map, const Cell& cell, int source, bool is_oblique, double volume,
           std::function<double(double)> volume_at);
  /// Of all ranks, by region and then by source.
  std::vector<Flux> fluxes_at(double time) const;
  double uncertainty_of(const Flux& flux) const;
  void require_balance(const std::vector<Flux>& fluxes, const std::function<double(int source)>& factor_of,
                       double slack, const std::string& when) const;

  Communicator communicator_;
  int dimensions_;
  int first_inlet_;
  /// By source.
  std::vector<std::string> names_;
  std::vector<bool> varies_;
  /// By region. It is empty if nothing moves any volume.
  std::vector<bool> has_outlet_;
  std::map<std::pair<int, int>, Flux> steady_;
  std::vector<UnsteadyLink> unsteady_;
  bool needs_watching_ = false;
};

/// By region: whether it touches an outlet or, if those count, an inlet.
std::vector<bool> regions_with_openings(const CellMap& map, bool counts_inlets);

}  // namespace viscolb::detail
