// Messages between ranks along fixed lists: one rank holds the original of a value, and another an image of it.
#pragma once

#include <viscolb/core/detail/collective.hpp>
#include <viscolb/grid/detail/loops.hpp>

namespace viscolb::detail {

enum class Way { to_images, to_originals };

struct Assign {
  template <class T>
  VISCOLB_INLINE void operator()(T& held, const T& arrived) const {
    held = arrived;
  }
};

/// `Values` is whatever gives a reference for (component, place), as a FieldRef does.
template <class Values>
using ValueOf = std::remove_reference_t<std::invoke_result_t<const Values&, int, Index>>;

template <class Values>
struct PackValues {
  Values values;
  int components;
  const Index* places;
  ValueOf<Values>* buffer;

  KOKKOS_FUNCTION void operator()(Index item) const {
    for (int c = 0; c < components; ++c) buffer[item * components + c] = values(c, places[item]);
  }
};

template <class Values, class Merge>
struct UnpackValues {
  Values values;
  int components;
  const Index* places;
  const ValueOf<Values>* buffer;

  KOKKOS_FUNCTION void operator()(Index item) const {
    for (int c = 0; c < components; ++c) Merge{}(values(c, places[item]), buffer[item * components + c]);
  }
};

class Routes {
 public:
  Routes() = default;

  /// originals[r] lists the places of which rank r has images, in the order of that rank's images[this rank].
  Routes(Communicator communicator, const ByRank<Index>& originals, const ByRank<Index>& images);

  /// Returns while the messages are under way. No other may be sent until receive() has taken them.
  template <class Values>
  void send(Way way, const Values& values, int components) const {
    if (communicator_.size() == 1) return;
    const std::size_t item_bytes = components * sizeof(ValueOf<Values>);
    End& source = prepare(way, item_bytes);
    for_each_item("viscolb::grid::pack", size_of(source.places),
                  PackValues<Values>{values, components, source.places.data(),
                                     reinterpret_cast<ValueOf<Values>*>(source.buffer.data())});
    post(way, item_bytes);
  }

  template <class Merge = Assign, class Values>
  void receive(Way way, const Values& values, int components) const {
    if (communicator_.size() == 1) return;
    const End& target = await(way, components * sizeof(ValueOf<Values>));
    const auto unpack = [&](Index first, Index count) {
      for_each_item("viscolb::grid::unpack", count,
                    UnpackValues<Values, Merge>{
                        values, components, target.places.data() + first,
                        reinterpret_cast<const ValueOf<Values>*>(target.buffer.data()) + first * components});
    };
    if constexpr (std::is_same_v<Merge, Assign>) {
      unpack(0, size_of(target.places));
    } else {
      // Several ranks may add to one place, so their messages are applied one after another.
      for (const Peer& peer : target.peers) unpack(peer.first, peer.count);
    }
  }

  Index bytes() const;

 private:
  struct Peer {
    int rank;
    Index first;
    Index count;
  };

  /// The originals, or the images.
  struct End {
    Array<Index> places;
    std::vector<Peer> peers;
    Array<char> buffer;
    /// On the host, for an MPI that cannot reach the device.
    std::vector<char> staging;
    std::vector<Message> messages;
  };

  static End make_end(const ByRank<Index>& places);
  End& source_of(Way way) const { return way == Way::to_images ? originals_ : images_; }
  End& target_of(Way way) const { return way == Way::to_images ? images_ : originals_; }

  End& prepare(Way way, std::size_t item_bytes) const;
  void post(Way way, std::size_t item_bytes) const;
  const End& await(Way way, std::size_t item_bytes) const;

  Communicator communicator_;
  /// Their buffers grow to the largest message, and then stay.
  mutable End originals_;
  mutable End images_;
};

}  // namespace viscolb::detail
