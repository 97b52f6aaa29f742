// The fields and the particles at some steps, and the collections that ParaView opens.
#pragma once

#include <map>
#include <viscolb/core/detail/files.hpp>
#include <viscolb/simulation/simulation.hpp>
#include <viscolb/study/detail/fields/field_output.hpp>
#include <viscolb/study/detail/units.hpp>

namespace viscolb::detail::study {

class Frames {
 public:
  Frames(Path folder, const Units& units) : folder_(std::move(folder)), units_(units) {}

  /// All ranks call it. On several, each writes its own piece.
  void add(const Simulation& simulation, const FieldOutput& output);

  /// Takes up the frames that are there up to a step, and removes the later ones. For the first rank alone.
  void cut_back_to(Index step);

  /// Brings the collections up to date, which add() does less often as they grow.
  void write_collections();

 private:
  Path folder_;
  Units units_;
  /// By stem, and then by step.
  std::map<std::string, std::map<Index, std::string>> files_;
  std::size_t unlisted_frames_ = 0;
};

}  // namespace viscolb::detail::study
