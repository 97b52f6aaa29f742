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
  const std::set<std::string> patterns{"summary.json", "series.csv", "profile.csv",
                                       "preview.png",  "fields.pvd", "fields_#.vti"};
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

std::string field_file_name(Index step) { return fmt::format("fields_{:09}.vti", step); }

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
    fs::remove(file, error);
    if (error) fail_to_write(file, error.message());
  }
}

void OutputFolder::add_to_series(const Sample& sample) {
  if (sample.step == last_series_step_) return;
  std::string header = "step";
  std::string row = std::to_string(sample.step);
  for (const Measurement& measurement : sample.measurements) {
    header += "," + measurement.name;
    row += fmt::format(",{}", measurement.value);
  }
  if (last_series_step_ < 0) write_file(path_ / "series.csv", header + "\n");
  append_to_file(path_ / "series.csv", row + "\n");
  last_series_step_ = sample.step;
}

void OutputFolder::add_fields(Index step, const Fields& fields, const Settings& settings) {
  if (!field_steps_.empty() && field_steps_.back() == step) return;
  write_vti(path_ / field_file_name(step), fields, settings);
  field_steps_.push_back(step);

  // VTK has no writer for collections: that one is ParaView's.
  std::string text = "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n  <Collection>\n";
  for (const Index written : field_steps_) {
    text += fmt::format("    <DataSet timestep=\"{}\" part=\"0\" file=\"{}\"/>\n", written, field_file_name(written));
  }
  write_file(path_ / "fields.pvd", text + "  </Collection>\n</VTKFile>\n");
}

void OutputFolder::write_table(const Table& table) const {
  std::string text = fmt::format("{}\n", fmt::join(table.columns, ","));
  for (const auto& row : table.rows) text += fmt::format("{}\n", fmt::join(row, ","));
  write_file(path_ / (table.name + ".csv"), text);
}

void OutputFolder::write_summary(const Summary& summary) const { write_file(path_ / "summary.json", to_json(summary)); }

}  // namespace viscolb::drivers
