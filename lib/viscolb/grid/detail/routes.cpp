#include <viscolb/grid/detail/lists.hpp>
#include <viscolb/grid/detail/routes.hpp>

namespace viscolb::detail {

Routes::Routes(Communicator communicator, const ByRank<Index>& originals, const ByRank<Index>& images)
    : communicator_(std::move(communicator)), originals_(make_end(originals)), images_(make_end(images)) {}

Routes::End Routes::make_end(const ByRank<Index>& places) {
  End end;
  std::vector<Index> all;
  for (std::size_t rank = 0; rank < places.size(); ++rank) {
    if (places[rank].empty()) continue;
    end.peers.push_back(
        {static_cast<int>(rank), static_cast<Index>(all.size()), static_cast<Index>(places[rank].size())});
    all.insert(all.end(), places[rank].begin(), places[rank].end());
  }
  end.places = to_device("viscolb::grid::routes", all);
  return end;
}

Routes::End& Routes::prepare(Way way, std::size_t item_bytes) const {
  check_errors(communicator_);
  const bool stages = !communicator_.ranks()->takes_device_buffers();
  for (End* end : {&originals_, &images_}) {
    const std::size_t size = end->places.size() * item_bytes;
    reserve(end->buffer, "viscolb::grid::messages", static_cast<Index>(size));
    if (stages && end->staging.size() < size) end->staging.resize(size);
    char* const data = stages ? end->staging.data() : end->buffer.data();
    end->messages.clear();
    for (const Peer& peer : end->peers) {
      end->messages.push_back({peer.rank, data + peer.first * item_bytes, peer.count * item_bytes});
    }
  }
  return source_of(way);
}

void Routes::post(Way way, std::size_t item_bytes) const {
  End& source = source_of(way);
  if (!source.staging.empty())
    copy_to_host(source.staging.data(), source.buffer.data(), source.places.size() * item_bytes);
  // MPI knows nothing of the device's queue.
  wait_for_device();
  communicator_.ranks()->start(source.messages, target_of(way).messages);
}

const Routes::End& Routes::await(Way way, std::size_t item_bytes) const {
  communicator_.ranks()->finish();
  End& target = target_of(way);
  if (!target.staging.empty())
    copy_to_device(target.buffer.data(), target.staging.data(), target.places.size() * item_bytes);
  return target;
}

Index Routes::bytes() const {
  return bytes_of(originals_.places) + bytes_of(originals_.buffer) + bytes_of(images_.places) +
         bytes_of(images_.buffer);
}

}  // namespace viscolb::detail
