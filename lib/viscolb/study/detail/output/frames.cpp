#include <fmt/format.h>
#include <fmt/ranges.h>

#include <viscolb/core/detail/collective.hpp>
#include <viscolb/study/detail/input/text.hpp>
#include <viscolb/study/detail/output/folder.hpp>
#include <viscolb/study/detail/output/frames.hpp>
#include <viscolb/study/detail/output/pictures.hpp>

namespace viscolb::detail::study {
namespace {

std::string frame_stem(std::string_view stem, Index step) { return fmt::format("{}_{:09}", stem, step); }

bool has_ellipsoids(const Settings& settings) {
  const std::vector<Particle> kinds = kinds_of_particles(settings);
  return std::any_of(kinds.begin(), kinds.end(),
                     [](const Particle& particle) { return !is_round(particle.spheres.front()); });
}

std::string piece_name(Index step, int rank) { return fmt::format("{}/part_{}.vti", frame_stem("fields", step), rank); }

// VTK's own writer of this index wants to run MPI itself.
std::string index_of_pieces(const Simulation& simulation, const Units& units, const std::vector<NamedField>& fields,
                            const std::vector<Box>& pieces) {
  const Settings& settings = simulation.settings();
  const auto extent = [&](const Box& box) {
    return fmt::to_string(fmt::join(vtk_extent(box, settings.domain.dimensions), " "));
  };
  const char* const real = settings.scheme.precision == Precision::single_precision ? "Float32" : "Float64";
  std::string text = fmt::format(
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"PImageData\" version=\"1.0\">\n"
      "  <PImageData WholeExtent=\"{0}\" GhostLevel=\"0\" Origin=\"{1}\" Spacing=\"{2} {2} {2}\">\n"
      "    <PCellData Scalars=\"pressure\" Vectors=\"velocity\" Tensors=\"polymer_stress\">\n",
      extent(settings.domain.box()), fmt::join(units.origin.values, " "), units.length);
  for (const NamedField& each : fields) {
    text += fmt::format("      <PDataArray type=\"{}\" Name=\"{}\" NumberOfComponents=\"{}\"/>\n",
                        each.is_label ? "Int32" : real, each.name, each.field.components);
  }
  text += "    </PCellData>\n";
  for (std::size_t rank = 0; rank < pieces.size(); ++rank) {
    text += fmt::format("    <Piece Extent=\"{}\" Source=\"{}\"/>\n", extent(pieces[rank]),
                        piece_name(simulation.step(), static_cast<int>(rank)));
  }
  return text + "  </PImageData>\n</VTKFile>\n";
}

}  // namespace

void Frames::add(const Simulation& simulation, const FieldOutput& output) {
  const Communicator& communicator = simulation.communicator();
  const Index step = simulation.step();
  if (on_any_rank(communicator, files_["fields"].count(step) != 0)) return;

  const bool is_split = communicator.size() > 1;
  const std::string name = frame_stem("fields", step) + (is_split ? ".pvti" : ".vti");
  const Settings& settings = simulation.settings();
  const std::vector<ParticleState> particles = simulation.particles();
  // The particles come first, so that a step whose fields are there is whole.
  if (has_particles(settings) && communicator.rank() == 0) {
    write_vtp(folder_ / (files_["particles"][step] = frame_stem("particles", step) + ".vtp"), particles, simulation,
              units_);
    // A glyph can stand for a sphere, but it takes several steps to stretch and turn one.
    if (has_ellipsoids(settings))
      write_surfaces(folder_ / (files_["surfaces"][step] = frame_stem("surfaces", step) + ".vtp"), particles,
                     simulation, units_);
  }
  const std::vector<NamedField> fields = output.frame(simulation);
  if (is_split) create_folder(folder_ / frame_stem("fields", step));
  write_vti(folder_ / (is_split ? piece_name(step, communicator.rank()) : name), simulation.subdomain(), fields,
            settings, units_);
  const std::vector<Box> pieces = gather(communicator, std::vector<Box>{simulation.subdomain()});
  if (communicator.rank() != 0) return;
  if (is_split) write_file(folder_ / name, index_of_pieces(simulation, units_, fields, pieces));
  files_["fields"][step] = name;
  constexpr std::size_t always_listed = 128;
  if (++unlisted_frames_ * always_listed >= files_["fields"].size()) write_collections();
}

// VTK has no writer for collections: that one is ParaView's.
void Frames::write_collections() {
  unlisted_frames_ = 0;
  for (const auto& [stem, by_step] : files_) {
    if (by_step.empty()) continue;
    std::string text = "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n  <Collection>\n";
    for (const auto& [step, name] : by_step) {
      text += fmt::format("    <DataSet timestep=\"{}\" part=\"0\" file=\"{}\"/>\n",
                          static_cast<double>(step) * units_.time, name);
    }
    write_file(folder_ / (stem + ".pvd"), text + "  </Collection>\n</VTKFile>\n");
  }
}

void Frames::cut_back_to(Index step) {
  for (const Path& file : files_of_run(folder_)) {
    const std::string stem = file.stem().string();
    const std::string kind = stem.substr(0, stem.find('_'));
    if (kind != "fields" && kind != "particles" && kind != "surfaces") continue;
    const std::optional<double> its_step = parse_number(stem.substr(std::min(kind.size() + 1, stem.size())));
    if (!its_step || *its_step > static_cast<double>(step)) {
      remove_run_file(file);
    } else if (file.has_extension()) {
      files_[kind][static_cast<Index>(*its_step)] = file.filename().string();
    }
  }
  write_collections();
}

}  // namespace viscolb::detail::study
