// What Simulation needs from the solver, with precision and dimension hidden.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <vector>
#include <viscolb/grid/detail/archive.hpp>
#include <viscolb/grid/detail/layout.hpp>
#include <viscolb/grid/detail/partition.hpp>
#include <viscolb/simulation/attachments.hpp>
#include <viscolb/simulation/fields.hpp>
#include <viscolb/simulation/settings.hpp>
#include <viscolb/simulation/totals.hpp>

namespace viscolb::detail {

struct WallLoads {
  std::vector<Load> forces;
  std::vector<Load> torques;
};

/// What crossed the boundaries in the last step.
struct BoundaryReadings {
  WallLoads walls;
  /// The volume that entered, by inlet and then by outlet.
  std::vector<double> intakes;
};

template <class T>
class Array;
struct CellSet;

/// Gives each cell's stress a time step of its own.
struct PseudoTime {
  /// Steps between the updates. The lattice and the stress then take about equal time, and 5 can be unstable.
  static constexpr int interval = 3;
  int updates_between_renewals;
};

/// What a flow exerts, and what drives it. None of it can be read off the fields between two steps.
struct Exertions {
  BoundaryReadings boundaries;
  std::vector<ParticleState> particles;
  Vec3 body_force;
};

class Engine {
 public:
  virtual ~Engine() = default;

  virtual const Partition& partition() const = 0;
  virtual Index steps() const = 0;
  virtual int stress_interval() const = 0;
  virtual AddedViscosity added_viscosity() const = 0;
  virtual Index bytes() const = 0;
  virtual Vec3 body_force() const = 0;
  virtual double stress_time() const = 0;
  virtual double shear_offset() const = 0;
  virtual Vec3 window_origin() const = 0;
  virtual std::optional<PositivityLoss> positivity_loss() const = 0;

  /// The cells must be this rank's.
  virtual std::vector<CellState> own_cells(const Box& box) const = 0;
  virtual std::vector<CellState> own_cells(const std::vector<Cell>& cells) const = 0;
  /// Of one mode, in the order of Box::offset() of this rank's cells.
  virtual std::vector<Tensor3> own_conformations(std::size_t mode) const = 0;

  /// All ranks must call the rest together.
  virtual void advance(Index steps) = 0;
  virtual void check_health() const = 0;
  virtual std::vector<ParticleState> particles() const = 0;
  virtual const BoundaryReadings& boundary_readings() const = 0;
  virtual double pumped_volume() const = 0;
  virtual ConformationRange conformation_range() const = 0;
  /// Of the polymer's tension on a fitted surface, in cells.
  virtual double thinnest_layer() const = 0;
  virtual Index positivity_repairs() const = 0;
  virtual Totals totals() const = 0;
  virtual BulkStress bulk_stress() const = 0;

  /// `extra` is for what the caller keeps of each cell. It may be empty.
  using Transfer = std::function<void(Archive&)>;
  virtual void save(const std::filesystem::path& path, const Attachments& attachments, const Transfer& extra) = 0;
  virtual void read_extra(const std::filesystem::path& path, const Transfer& extra) const = 0;
  virtual void restore(const std::filesystem::path& path) = 0;
  virtual void seed(const std::filesystem::path& path, double speed_ratio) = 0;

  /// The rest is for the search for a steady state, in which no particle moves. These three are local.
  virtual const Layout& layout() const = 0;
  virtual const CellSet& open_cells() const = 0;
  virtual const Array<Owner>& owners() const = 0;
  /// 0 where an interval has just ended.
  virtual Index steps_to_update() const = 0;
  virtual void set_pseudo_time(const std::optional<PseudoTime>& pseudo_time) = 0;
  /// Keeps an automatic stress interval to this share of what is safe.
  virtual void set_interval_share(double share) = 0;
  /// Moves the clock on to at least this step, and leaves the flow as it is.
  virtual void skip_to(Index step) = 0;
  /// All that tends to a steady value, and no clock or count.
  virtual void transfer_flow(Archive& archive) = 0;
  /// After the cells' fields have been set from another grid's. The exertions stand until the next step.
  virtual void complete_flow(const Exertions& exertions) = 0;
};

/// In their order, from whichever ranks have them.
std::vector<CellState> states_on_all_ranks(const Engine& engine, const std::vector<Cell>& cells);

/// The settings must outlive the engine.
std::unique_ptr<Engine> make_engine(const Settings& settings, const Communicator& communicator);

}  // namespace viscolb::detail
