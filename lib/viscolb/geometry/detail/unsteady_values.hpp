// Entries of a list on the device that follow a function of time. The host evaluates them.
#pragma once

#include <functional>
#include <vector>
#include <viscolb/core/detail/collective.hpp>
#include <viscolb/grid/detail/lists.hpp>

namespace viscolb::detail {

/// Sets one member of some items.
template <class Item, class Value, Value Item::*Member>
class UnsteadyValues {
 public:
  void add(std::size_t item, std::function<Value(double time)> value_at) {
    updates_.push_back({static_cast<Index>(item), {}});
    functions_.push_back(std::move(value_at));
  }

  void set_time(double time, const Array<Item>& items) {
    const auto count = static_cast<Index>(updates_.size());
    if (count == 0) return;
    for (Index i = 0; i < count; ++i) updates_[i].value = functions_[i](time);
    // Nothing is copied to the device once the values are steady, as after a ramp.
    if (Bytes bytes = to_bytes(updates_); bytes != uploaded_) {
      reserve(on_device_, "viscolb::geometry::unsteady_values", count);
      overwrite(on_device_, updates_);
      uploaded_ = std::move(bytes);
    }
    for_each_item("viscolb::geometry::unsteady_values", count, Apply{on_device_.data(), items.data()});
  }

  struct Update {
    Index item;
    Value value;
  };

  struct Apply {
    const Update* updates;
    Item* items;

    KOKKOS_FUNCTION void operator()(Index i) const { items[updates[i].item].*Member = updates[i].value; }
  };

 private:
  std::vector<Update> updates_;
  std::vector<std::function<Value(double)>> functions_;
  Array<Update> on_device_;
  Bytes uploaded_;
};

}  // namespace viscolb::detail
