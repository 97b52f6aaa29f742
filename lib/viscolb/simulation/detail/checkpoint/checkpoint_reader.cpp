#include <algorithm>
#include <list>
#include <unordered_map>
#include <viscolb/core/detail/array.hpp>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/simulation/detail/checkpoint/checkpoint.hpp>
#include <viscolb/simulation/detail/checkpoint/checkpoint_format.hpp>

namespace viscolb {
namespace detail {
namespace {

void require_known_format(const Hdf5File& file, const Path& path) {
  if (!file.has_attribute(stored::version_name))
    throw FileError(fmt::format("{} is not a viscolb checkpoint", path.string()));
  const Index version = file.read_attribute(stored::version_name);
  if (version > stored::version) {
    throw FileError(fmt::format("checkpoint {} has a newer format, {}, than this viscolb reads, {}: update viscolb",
                                path.string(), version, stored::version));
  }
  if (version < 1) file.fail_as_corrupted(fmt::format("there is no format {}", version));
}

class Reader final : public CheckpointReader {
 public:
  Reader(const Path& path, const Layout& layout) : layout_(layout), first_(path, Hdf5File::Mode::read) {
    require_known_format(first_, path);
    const std::vector<Index> grid = first_.read<Index>(stored::grid_name);
    const Domain& domain = layout.domain;
    if (grid.size() != stored::grid_of(domain).size()) first_.fail_as_corrupted("its grid is not whole");
    require(grid == stored::grid_of(domain),
            "checkpoint {} has {} × {} × {} cells and this run has {} × {} × {}: they must agree, and so must the "
            "periodic axes",
            path.string(), grid[1], grid[2], grid[3], domain.cells[0], domain.cells[1], domain.cells[2]);
    open_parts(path);
  }

  bool is_loading() const override { return true; }
  Index format() const override { return first_.read_attribute(stored::version_name); }

  bool has(const std::string& name) const override {
    return first_.has(stored::shared_name(name)) || first_.has(stored::field_name(name));
  }

  void numbers(const std::string& name, std::vector<double>& values) override { read_shared(name, values); }
  void numbers(const std::string& name, std::vector<Index>& values) override { read_shared(name, values); }

  void field(const std::string& name, double* values) override { read_field(name, values); }
  void field(const std::string& name, float* values) override { read_field(name, values); }

  void host_field(const std::string& name, std::vector<double>& values) override {
    std::vector<double> by_index(layout_.size);
    read_cells(name, by_index, 0);
    for_each_cell(layout_.owned,
                  [&](const Cell& cell) { values[layout_.owned.offset(cell)] = by_index[layout_.index(cell)]; });
  }

  void read_cell_map(std::vector<Owner>& owners) override { read_cells(stored::cell_map_name, owners, 0); }

  void allow_missing_records() override { allows_missing_records_ = true; }

  void records(const std::string& name, const std::vector<Index>& keys, int width,
               std::vector<double>& values) override {
    const bool is_whole = read_records(name, keys, width, values, allows_missing_records_);
    require(is_whole || allows_missing_records_, "the checkpoint is of another run: its {} differ", name);
  }

  void optional_records(const std::string& name, const std::vector<Index>& keys, int width,
                        std::vector<double>& values) override {
    read_records(name, keys, width, values, true);
  }

 private:
  /// Returns whether all were there.
  bool read_records(const std::string& name, const std::vector<Index>& keys, int width, std::vector<double>& values,
                    bool may_be_absent) const {
    std::unordered_multimap<Index, Index> wanted;
    for (const Index key : keys) wanted.emplace(key, wanted.size());
    for (const Part& part : parts_) {
      if (may_be_absent && !part.file->has(stored::keys_name(name))) continue;
      const std::vector<Index> its_keys = part.file->read<Index>(stored::keys_name(name));
      const std::vector<double> its_values = part.file->read<double>(stored::values_name(name));
      if (its_values.size() != its_keys.size() * width) part.file->fail_as_corrupted(name + " is not whole");
      for (Index i = 0; i < static_cast<Index>(its_keys.size()); ++i) {
        const auto [first, end] = wanted.equal_range(its_keys[i]);
        for (auto match = first; match != end; ++match) {
          std::copy_n(its_values.begin() + i * width, width, values.begin() + match->second * width);
        }
        wanted.erase(first, end);
      }
    }
    return wanted.empty();
  }

  struct Part {
    const Hdf5File* file;
    Box box;
  };

  void open_parts(const Path& path) {
    const Index stamp = first_.read_attribute(stored::stamp_name);
    const std::vector<int> corners = first_.read<int>(stored::boxes_name);
    Index covered = 0;
    for (std::size_t i = 0; 6 * i + 6 <= corners.size(); ++i) {
      const int* const at = &corners[6 * i];
      const Box box{{at[0], at[1], at[2]}, {at[3], at[4], at[5]}};
      const Index shared_cells = intersection(box, layout_.owned).size();
      if (shared_cells == 0) continue;
      covered += shared_cells;
      const Hdf5File& file =
          i == 0 ? first_ : others_.emplace_back(stored::part_path(path, stamp, i), Hdf5File::Mode::read);
      if (file.read_attribute(stored::stamp_name) != stamp) file.fail_as_corrupted("it belongs to another checkpoint");
      parts_.push_back({&file, box});
    }
    if (covered != layout_.owned.size()) first_.fail_as_corrupted("its parts do not cover the grid");
  }

  template <class T>
  void read_shared(const std::string& name, std::vector<T>& values) const {
    const std::vector<T> found = first_.read<T>(stored::shared_name(name));
    require(values.empty() || found.size() == values.size(),
            "the checkpoint is of another run: its {} has {} values, not {}", name, found.size(), values.size());
    values = found;
  }

  /// `span` begins at the flat index `first`.
  template <class T>
  void read_cells(const std::string& name, std::vector<T>& span, Index first) const {
    for (const Part& part : parts_) {
      const Index row_length = part.box.extent(0);
      Index done = 0;
      part.file->read_in_batches<T>(stored::field_name(name), [&](const T* batch, Index count) {
        if (count % row_length != 0 || done + count > part.box.size())
          part.file->fail_as_corrupted(name + " is too long");
        for (Index row = 0; row < count; row += row_length) {
          const Cell start = part.box.cell(done + row);
          const Box mine = intersection({start, {part.box.upper[0], start[1] + 1, start[2] + 1}}, layout_.owned);
          if (mine.size() == 0) continue;
          std::copy_n(batch + row + (mine.lower[0] - start[0]), mine.size(),
                      span.begin() + (layout_.index(mine.lower) - first));
        }
        done += count;
      });
      if (done != part.box.size()) part.file->fail_as_corrupted(name + " is too short");
    }
  }

  template <class Real>
  void read_field(const std::string& name, Real* on_device) const {
    const Index first = layout_.index(layout_.owned.lower);
    // What lies between the rows stays as it is.
    std::vector<Real> span = to_host(on_device + first, layout_.index(layout_.owned.upper - Cell{1, 1, 1}) + 1 - first);
    read_cells(name, span, first);
    copy_to_device(on_device + first, span.data(), span.size() * sizeof(Real));
  }

  const Layout& layout_;
  Hdf5File first_;
  std::list<Hdf5File> others_;
  /// Those that hold some of the owned cells.
  std::vector<Part> parts_;
  bool allows_missing_records_ = false;
};

}  // namespace

void read_checkpoint(const Path& path, const Partition& partition, const Layout& layout,
                     const std::function<void(CheckpointReader&)>& take) {
  together(partition.communicator(), [&] {
    Reader reader(path, layout);
    take(reader);
  });
}

}  // namespace detail

Attachments read_attachments(const std::filesystem::path& checkpoint) {
  using namespace detail;
  const Hdf5File file(checkpoint, Hdf5File::Mode::read);
  require_known_format(file, checkpoint);
  const auto text_of = [&](const std::string& name) {
    std::string text;
    file.read_in_batches<char>(name, [&](const char* batch, Index count) { text.append(batch, count); });
    return text;
  };
  Attachments attachments;
  for (std::size_t i = 0; file.has(stored::attachment_name(i)); ++i) {
    attachments[text_of(stored::attachment_name(i))] = text_of(stored::attachment_content(i));
  }
  return attachments;
}

}  // namespace viscolb
