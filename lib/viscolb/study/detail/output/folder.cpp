#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <set>
#include <utility>
#include <viscolb/core/detail/collective.hpp>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/study/detail/output/folder.hpp>
#include <viscolb/study/detail/output/names.hpp>
#include <viscolb/study/detail/output/series_rows.hpp>

namespace viscolb::detail::study {
namespace {

namespace fs = std::filesystem;

bool belongs_to_a_run(const Path& file) {
  const std::set<std::string> patterns{
      "summary.json",    "series.csv",   "profile.csv",    "sizes.csv", "trajectories.csv", "preview.png",
      "fields.pvd",      "fields_#.vti", "fields_#.pvti",  "fields_#",  "part_#.vti",       "particles.pvd",
      "particles_#.vtp", "surfaces.pvd", "surfaces_#.vtp", "size-#",    "checkpoint.h#",    "checkpoint.h#.part-#-#"};
  const Path name = file.extension() == temporary_suffix ? file.stem() : file.filename();
  std::string pattern;
  for (const char letter : name.string()) {
    if (std::isdigit(static_cast<unsigned char>(letter)) == 0) {
      pattern += letter;
    } else if (pattern.empty() || pattern.back() != '#') {
      pattern += '#';
    }
  }
  if (patterns.count(pattern) != 0) return true;
  if (pattern.rfind("line_", 0) != 0 || name.extension() != ".csv") return false;
  // A line's name is the user's, so its header must tell.
  constexpr std::string_view header = "distance,x,y,";
  std::string start(header.size(), ' ');
  return std::ifstream(file).read(start.data(), header.size()) && start == header;
}

std::string header_of(const std::vector<std::string>& names) {
  std::string header;
  for (const std::string& name : names) header += (header.empty() ? "" : ",") + as_csv_field(name);
  return header + "\n";
}

/// The first `counts` numbers of each row are whole, and are written so however large they are.
std::string text_of_rows(const std::vector<std::vector<double>>& rows, int counts) {
  std::string text;
  for (const std::vector<double>& row : rows)
    text += fmt::format("{:.0f},{}\n", fmt::join(row.begin(), row.begin() + counts, ","),
                        fmt::join(row.begin() + counts, row.end(), ","));
  return text;
}

}  // namespace

void create_folder(const Path& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (error) fail_to_write(path, error.message());
}

std::vector<Path> files_of_run(const Path& folder) {
  std::vector<Path> files;
  std::error_code absent;
  for (const auto& entry : fs::directory_iterator(folder, absent)) {
    if (belongs_to_a_run(entry.path())) files.push_back(entry.path());
  }
  return files;
}

void remove_run_file(const Path& file) {
  std::error_code error;
  const bool is_folder = fs::is_directory(fs::symlink_status(file, error));
  if (is_folder) {
    for (const Path& inner : files_of_run(file)) remove_run_file(inner);
  }
  fs::remove(file, error);
  if (error && !is_folder) fail_to_write(file, error.message());
}

void OutputFolder::check(const Path& path, bool overwrite) {
  std::error_code ignored;
  require(!fs::exists(path, ignored) || fs::is_directory(path, ignored), "--output: {} is a file, not a folder",
          path.string());
  require(overwrite || files_of_run(path).empty(),
          "--output: {0} holds another run; choose another folder, add --overwrite, or go on with viscolb resume {0}",
          path.string());
}

OutputFolder::OutputFolder(Path path, const Units& units, const Communicator& communicator)
    : path_(std::move(path)),
      communicator_(communicator),
      series_(path_ / "series.csv"),
      trajectories_(path_ / "trajectories.csv"),
      frames_(path_, units) {
  if (!is_writer()) return;
  create_folder(path_);
  lock();
}

OutputFolder::~OutputFolder() {
  if (lock_ >= 0) close(lock_);
}

// The operating system drops the lock however the program ends. A file system that has no locks goes without.
void OutputFolder::lock() {
  lock_ = open(path_.c_str(), O_RDONLY | O_CLOEXEC);
  // A run that has just been killed may take a moment to go.
  constexpr int attempts = 40;
  constexpr useconds_t pause = 50000;
  for (int attempt = 0; attempt < attempts; ++attempt, usleep(pause)) {
    if (lock_ < 0 || flock(lock_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) return;
  }
  close(std::exchange(lock_, -1));
  throw InputError(fmt::format("another run is writing to {}", path_.string()));
}

void OutputFolder::release() {
  std::error_code ignored;
  released_ = fs::last_write_time(path_ / "summary.json", ignored);
  if (lock_ >= 0) close(std::exchange(lock_, -1));
}

void OutputFolder::reclaim() {
  if (!released_) return;
  if (is_writer()) {
    // Any other run removes the summary as it begins.
    std::error_code ignored;
    require(fs::last_write_time(path_ / "summary.json", ignored) == *released_,
            "{} has been changed or used by another run, so this one cannot go on writing there", path_.string());
    lock();
    remove_run_file(path_ / "summary.json");
  }
  check_errors(communicator_);
  released_.reset();
}

void OutputFolder::clear() {
  if (is_writer()) {
    for (const Path& file : files_of_run(path_)) remove_run_file(file);
  }
  check_errors(communicator_);
}

void OutputFolder::cut_back_to(Index step) {
  if (is_writer()) {
    remove_run_file(path_ / "summary.json");
    for (const Path& file : files_of_run(path_)) {
      if (file.extension() == temporary_suffix) remove_run_file(file);
    }
    series_.cut_back_to(step);
    // Those who left after the last row of the series are written with the next.
    trajectories_.cut_back_to(series_.last_step());
    frames_.cut_back_to(step);
  }
  check_errors(communicator_);
}

void OutputFolder::add_to_series(const Sample& sample, const std::vector<ParticleState>& particles, const Plan& plan) {
  const Index last_step = series_.last_step();
  if (!is_writer() || sample.step == last_step) return;
  series_.add(sample.step, header_of(series_columns(sample)), text_of_rows({series_row(sample)}, 1));
  if (!has_particles(plan.settings)) return;
  trajectories_.add(sample.step, header_of(trajectory_columns(plan)),
                    text_of_rows(trajectory_rows(last_step, sample.step, particles, plan), 2));
}

void OutputFolder::write_table(const Table& table) const {
  if (is_writer()) study::write_table(path_, table);
}

void write_table(const Path& folder, const Table& table) {
  std::string text = header_of(table.columns);
  for (const auto& row : table.rows) text += fmt::format("{}\n", fmt::join(row, ","));
  write_file(folder / (as_file_stem(table.name) + ".csv"), text);
}

void OutputFolder::write_summary(const Summary& summary) {
  if (!is_writer()) return;
  frames_.write_collections();
  write_file(path_ / "summary.json", to_json(summary));
}

void OutputFolder::sync() const {
  series_.sync();
  trajectories_.sync();
}

}  // namespace viscolb::detail::study
