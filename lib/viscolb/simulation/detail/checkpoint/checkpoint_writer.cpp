#include <random>
#include <viscolb/core/detail/array.hpp>
#include <viscolb/simulation/detail/checkpoint/checkpoint.hpp>
#include <viscolb/simulation/detail/checkpoint/checkpoint_format.hpp>

namespace viscolb::detail {
namespace {

class Writer final : public Archive {
 public:
  Writer(Hdf5File& file, bool is_first, const Layout& layout, const std::vector<Owner>& owners)
      : file_(file), is_first_(is_first), layout_(layout), owners_(owners) {}

  bool is_loading() const override { return false; }
  Index format() const override { return stored::version; }
  bool has(const std::string& /*name*/) const override { return true; }

  void numbers(const std::string& name, std::vector<double>& values) override { write_shared(name, values); }
  void numbers(const std::string& name, std::vector<Index>& values) override { write_shared(name, values); }

  void field(const std::string& name, double* values) override { write_field(name, values); }
  void field(const std::string& name, float* values) override { write_field(name, values); }

  void host_field(const std::string& name, std::vector<double>& values) override { write_owned(name, values); }

  void records(const std::string& name, const std::vector<Index>& keys, int width,
               std::vector<double>& values) override {
    file_.write(stored::keys_name(name), keys);
    file_.write(stored::values_name(name), values.data(), {static_cast<Index>(keys.size()), width});
  }

  template <class Value>
  void write_cells(const std::string& name, const Value& value_at) {
    std::vector<decltype(value_at(0))> values;
    values.reserve(layout_.owned.size());
    for_each_cell(layout_.owned, [&](const Cell& cell) { values.push_back(value_at(layout_.index(cell))); });
    write_owned(name, values);
  }

 private:
  template <class T>
  void write_owned(const std::string& name, const std::vector<T>& values) {
    std::vector<Index> shape;
    for (int axis = layout_.domain.dimensions - 1; axis >= 0; --axis) shape.push_back(layout_.owned.extent(axis));
    file_.write(stored::field_name(name), values.data(), shape);
  }

  template <class T>
  void write_shared(const std::string& name, const std::vector<T>& values) {
    if (is_first_) file_.write(stored::shared_name(name), values);
  }

  template <class Real>
  void write_field(const std::string& name, const Real* on_device) {
    const Index first = layout_.index(layout_.owned.lower);
    const std::vector<Real> span =
        to_host(on_device + first, layout_.index(layout_.owned.upper - Cell{1, 1, 1}) + 1 - first);
    write_cells(name, [&](Index cell) { return owners_[cell] == fluid ? span[cell - first] : Real{0}; });
  }

  Hdf5File& file_;
  bool is_first_;
  const Layout& layout_;
  const std::vector<Owner>& owners_;
};

void write_head(Hdf5File& file, const Partition& partition, const Attachments& attachments) {
  file.write(stored::grid_name, stored::grid_of(partition.domain()));
  std::vector<Index> corners;
  for (int rank = 0; rank < partition.communicator().size(); ++rank) {
    const Box box = partition.box_of(rank);
    for (const Cell& corner : {box.lower, box.upper}) corners.insert(corners.end(), corner.values, corner.values + 3);
  }
  file.write(stored::boxes_name, corners.data(), {partition.communicator().size(), 6});
  std::size_t count = 0;
  for (const auto& [name, content] : attachments) {
    file.write(stored::attachment_name(count), name.data(), {static_cast<Index>(name.size())});
    file.write(stored::attachment_content(count++), content.data(), {static_cast<Index>(content.size())});
  }
}

Index new_stamp(const Communicator& communicator) {
  const auto drawn = static_cast<Index>(std::random_device{}());
  return gather(communicator, std::vector<Index>{drawn}).front();
}

/// Those of the checkpoint that was replaced, and those that a killed run left behind.
void remove_other_parts(const Path& path, Index stamp) {
  const std::string prefix = stored::part_prefix(path);
  const std::string kept = prefix + std::to_string(stamp) + "-";
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(path.parent_path() / ".", ignored)) {
    const std::string name = entry.path().filename().string();
    if (name.rfind(prefix, 0) == 0 && name.rfind(kept, 0) != 0) std::filesystem::remove(entry.path(), ignored);
  }
}

}  // namespace

void write_checkpoint(const Path& path, const Partition& partition, const Layout& layout,
                      const std::vector<Owner>& owners, const Attachments& attachments,
                      const std::function<void(Archive&)>& fill) {
  const Communicator& communicator = partition.communicator();
  const bool is_first = communicator.rank() == 0;
  const Index stamp = new_stamp(communicator);
  const Path own_path =
      is_first ? std::filesystem::absolute(path) : stored::part_path(path, stamp, communicator.rank());
  const auto write = [&](const Path& target) {
    Hdf5File file(target, Hdf5File::Mode::create);
    file.write_attribute(stored::version_name, stored::version);
    file.write_attribute(stored::stamp_name, stamp);
    if (is_first) write_head(file, partition, attachments);
    Writer writer(file, is_first, layout, owners);
    writer.write_cells(stored::cell_map_name, [&](Index cell) { return owners[cell]; });
    fill(writer);
    file.close();
    sync_file(target);
    sync_folder(own_path.parent_path());
    // The first rank renames its file only once those of all are on the disk.
    check_errors(communicator);
  };

  try {
    together(communicator, [&] { is_first ? replace_file(path, write) : write(own_path); });
  } catch (const std::exception&) {
    std::error_code ignored;
    if (!is_first) std::filesystem::remove(own_path, ignored);
    throw;
  }
  if (!is_first) return;
  sync_folder(own_path.parent_path());
  remove_other_parts(own_path, stamp);
}

}  // namespace viscolb::detail
