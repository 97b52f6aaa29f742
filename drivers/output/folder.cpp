#include "output/folder.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <set>
#include <utility>
#include <viscolb/core/require.hpp>

#include "output/pictures.hpp"

namespace viscolb::drivers {
namespace {

namespace fs = std::filesystem;

bool belongs_to_a_run(const Path& file) {
  const std::set<std::string> patterns{"summary.json",  "series.csv",      "profile.csv", "preview.png",
                                       "fields.pvd",    "fields_#.vti",    "sizes.csv",   "trajectories.csv",
                                       "particles.pvd", "particles_#.vtp", "size-#"};
  const Path name = file.extension() == temporary_suffix ? file.stem() : file.filename();
  std::string pattern;
  for (const char letter : name.string()) {
    if (std::isdigit(static_cast<unsigned char>(letter)) == 0) {
      pattern += letter;
    } else if (pattern.empty() || pattern.back() != '#') {
      pattern += '#';
    }
  }
  return patterns.count(pattern) != 0;
}

std::vector<Path> files_of_earlier_run(const Path& folder) {
  std::vector<Path> files;
  std::error_code absent;
  for (const auto& entry : fs::directory_iterator(folder, absent)) {
    if (belongs_to_a_run(entry.path())) files.push_back(entry.path());
  }
  return files;
}

std::string frame_name(std::string_view stem, Index step, std::string_view extension) {
  return fmt::format("{}_{:09}.{}", stem, step, extension);
}

// VTK has no writer for collections: that one is ParaView's.
void write_collection(const Path& folder, std::string_view stem, std::string_view extension,
                      const std::vector<Index>& steps) {
  std::string text = "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n  <Collection>\n";
  for (const Index step : steps) {
    text +=
        fmt::format("    <DataSet timestep=\"{}\" part=\"0\" file=\"{}\"/>\n", step, frame_name(stem, step, extension));
  }
  write_file(folder / fmt::format("{}.pvd", stem), text + "  </Collection>\n</VTKFile>\n");
}

constexpr std::string_view trajectory_header =
    "step,particle,x,y,z,qw,qx,qy,qz,vx,vy,vz,omega_x,omega_y,omega_z,force_x,force_y,force_z,torque_x,torque_y,torque_"
    "z\n";

std::string trajectory_rows(Index step, const std::vector<ParticleState>& particles) {
  const auto columns = [](const Vec3& v) { return fmt::format("{},{},{}", v[0], v[1], v[2]); };
  std::string rows;
  for (std::size_t i = 0; i < particles.size(); ++i) {
    const ParticleState& state = particles[i];
    rows += fmt::format("{},{},{},{},{},{},{},{},{}\n", step, i, columns(state.position), state.orientation.scalar,
                        columns(state.orientation.vector), columns(state.velocity), columns(state.angular_velocity),
                        columns(state.force.total()), columns(state.torque.total()));
  }
  return rows;
}

}  // namespace

void OutputFolder::check(const Path& path, bool overwrite) {
  std::error_code ignored;
  detail::require(!fs::exists(path, ignored) || fs::is_directory(path, ignored), "--output: {} is a file, not a folder",
                  path.string());
  detail::require(overwrite || files_of_earlier_run(path).empty(),
                  "--output: {} holds another run; choose another folder, or add --overwrite", path.string());
}

OutputFolder::OutputFolder(Path path) : path_(std::move(path)) {
  std::error_code error;
  fs::create_directories(path_, error);
  if (error) fail_to_write(path_, error.message());
  for (const Path& file : files_of_earlier_run(path_)) {
    if (fs::is_directory(file, error)) {
      // That of a prelude, which stays if the user has put something of their own in it.
      for (const Path& inner : files_of_earlier_run(file)) fs::remove(inner, error);
      fs::remove(file, error);
    } else if (!fs::remove(file, error)) {
      fail_to_write(file, error.message());
    }
  }
}

void OutputFolder::add_to_series(const Sample& sample, const std::vector<ParticleState>& particles) {
  if (sample.step == last_series_step_) return;
  std::string header = "step";
  std::string row = std::to_string(sample.step);
  for (const Measurement& measurement : sample.measurements) {
    header += "," + measurement.name;
    row += fmt::format(",{}", measurement.value);
  }
  if (last_series_step_ < 0) write_file(path_ / "series.csv", header + "\n");
  append_to_file(path_ / "series.csv", row + "\n");
  if (!particles.empty()) {
    if (last_series_step_ < 0) write_file(path_ / "trajectories.csv", trajectory_header);
    append_to_file(path_ / "trajectories.csv", trajectory_rows(sample.step, particles));
  }
  last_series_step_ = sample.step;
}

void OutputFolder::add_frame(const Simulation& simulation, const Fields& fields) {
  const Index step = simulation.step();
  if (!frame_steps_.empty() && frame_steps_.back() == step) return;
  frame_steps_.push_back(step);
  write_vti(path_ / frame_name("fields", step, "vti"), fields, simulation.settings());
  write_collection(path_, "fields", "vti", frame_steps_);
  if (simulation.settings().particles.empty()) return;
  write_vtp(path_ / frame_name("particles", step, "vtp"), simulation.particles(), simulation.settings());
  write_collection(path_, "particles", "vtp", frame_steps_);
}

void OutputFolder::write_table(const Table& table) const {
  std::string text = fmt::format("{}\n", fmt::join(table.columns, ","));
  for (const auto& row : table.rows) text += fmt::format("{}\n", fmt::join(row, ","));
  write_file(path_ / (table.name + ".csv"), text);
}

void OutputFolder::write_summary(const Summary& summary) const { write_file(path_ / "summary.json", to_json(summary)); }

}  // namespace viscolb::drivers
