#include <mpi.h>
#if __has_include(<mpi-ext.h>)
#include <mpi-ext.h>
#endif

#include <array>
#include <limits>
#include <viscolb/core/detail/backend.hpp>
#include <viscolb/core/detail/collective.hpp>
#include <viscolb/core/detail/ranks.hpp>
#include <viscolb/core/detail/require.hpp>
#include <viscolb/core/detail/world.hpp>
#include <viscolb/core/runtime.hpp>
#include <viscolb/mpi.hpp>

namespace viscolb {
namespace detail {
namespace {

void check(int status, const char* call) {
  if (status == MPI_SUCCESS) return;
  std::array<char, MPI_MAX_ERROR_STRING> reason{};
  int length = 0;
  MPI_Error_string(status, reason.data(), &length);
  throw MpiFailure(fmt::format("{} failed: {}", call, reason.data()));
}

int as_count(std::size_t size) {
  if (size > std::numeric_limits<int>::max()) throw MpiFailure("a message exceeds MPI's 2 GB: use more ranks");
  return static_cast<int>(size);
}

Ranks::Place place_in(MPI_Comm communicator) {
  Ranks::Place place;
  check(MPI_Comm_rank(communicator, &place.rank), "MPI_Comm_rank");
  check(MPI_Comm_size(communicator, &place.size), "MPI_Comm_size");
  return place;
}

std::string environment(const char* name) {
  const char* const value = std::getenv(name);
  return value == nullptr ? "" : value;
}

bool mpi_reads_device_memory() {
  const std::string choice = environment("VISCOLB_MPI_BUFFERS");
  require(choice.empty() || choice == "device" || choice == "host",
          "VISCOLB_MPI_BUFFERS must be device or host, not '{}'", choice);
  if (!choice.empty()) return choice == "device";
#ifdef MPIX_CUDA_AWARE_SUPPORT
  if (backend() == "cuda") return MPIX_Query_cuda_support() == 1;
#endif
#ifdef MPIX_ROCM_AWARE_SUPPORT
  if (backend() == "hip") return MPIX_Query_rocm_support() == 1;
#endif
  return !on_gpu || environment("MPICH_GPU_SUPPORT_ENABLED") == "1";
}

/// Parts of one buffer, one for each rank.
struct Parcels {
  std::vector<int> sizes;
  std::vector<int> starts;
  Bytes content;

  explicit Parcels(const std::vector<int>& part_sizes) : sizes(part_sizes) {
    std::size_t total = 0;
    for (const int size : sizes) starts.push_back(as_count(std::exchange(total, total + size)));
    content.resize(total);
  }

  std::vector<Bytes> split() const {
    std::vector<Bytes> parts(sizes.size());
    for (std::size_t i = 0; i < parts.size(); ++i) parts[i] = content.substr(starts[i], sizes[i]);
    return parts;
  }
};

std::vector<Bytes> gather_in(MPI_Comm communicator, const Bytes& mine) {
  const int size = as_count(mine.size());
  std::vector<int> sizes(place_in(communicator).size);
  check(MPI_Allgather(&size, 1, MPI_INT, sizes.data(), 1, MPI_INT, communicator), "MPI_Allgather");
  Parcels in(sizes);
  check(MPI_Allgatherv(mine.data(), size, MPI_BYTE, in.content.data(), in.sizes.data(), in.starts.data(), MPI_BYTE,
                       communicator),
        "MPI_Allgatherv");
  return in.split();
}

class MpiRanks final : public Ranks {
 public:
  explicit MpiRanks(MPI_Comm original) : device_buffers_(mpi_reads_device_memory()), among_all_(place_in(original)) {
    check(MPI_Comm_dup(original, &all_), "MPI_Comm_dup");
    check(MPI_Comm_set_errhandler(all_, MPI_ERRORS_RETURN), "MPI_Comm_set_errhandler");
    MPI_Comm node = MPI_COMM_NULL;
    check(MPI_Comm_split_type(all_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node), "MPI_Comm_split_type");
    on_node_ = place_in(node);
    check(MPI_Allreduce(&among_all_.rank, &node_, 1, MPI_INT, MPI_MIN, node), "MPI_Allreduce");
    for (const Bytes& cores : gather_in(node, to_bytes(allowed_cores()))) cores_.push_back(from_bytes<int>(cores));
    check(MPI_Comm_free(&node), "MPI_Comm_free");
  }

  ~MpiRanks() override {
    int has_ended = 0;
    MPI_Finalized(&has_ended);
    if (has_ended == 0) MPI_Comm_free(&all_);
  }

  MpiRanks(const MpiRanks&) = delete;
  MpiRanks& operator=(const MpiRanks&) = delete;

  Place among_all() const override { return among_all_; }
  Place on_node() const override { return on_node_; }
  int node() const override { return node_; }
  const std::vector<Cores>& cores_on_node() const override { return cores_; }
  bool takes_device_buffers() const override { return device_buffers_; }

  std::vector<Bytes> gather(const Bytes& mine) override { return gather_in(all_, mine); }

  std::vector<Bytes> deliver(const std::vector<Bytes>& for_each) override {
    std::vector<int> sizes(for_each.size());
    for (std::size_t i = 0; i < sizes.size(); ++i) sizes[i] = as_count(for_each[i].size());
    Parcels out(sizes);
    for (std::size_t i = 0; i < sizes.size(); ++i) for_each[i].copy(out.content.data() + out.starts[i], sizes[i]);
    check(MPI_Alltoall(out.sizes.data(), 1, MPI_INT, sizes.data(), 1, MPI_INT, all_), "MPI_Alltoall");
    Parcels in(sizes);
    check(MPI_Alltoallv(out.content.data(), out.sizes.data(), out.starts.data(), MPI_BYTE, in.content.data(),
                        in.sizes.data(), in.starts.data(), MPI_BYTE, all_),
          "MPI_Alltoallv");
    return in.split();
  }

  void add(std::vector<std::uint64_t>& values) override {
    if (!values.empty()) reduce(values.data(), as_count(values.size()), MPI_UINT64_T, MPI_SUM);
  }

  double sum(double value) override {
    reduce(&value, 1, MPI_DOUBLE, MPI_SUM);
    return value;
  }

  double largest(double value) override {
    reduce(&value, 1, MPI_DOUBLE, MPI_MAX);
    return value;
  }

  void start(const std::vector<Message>& outgoing, const std::vector<Message>& incoming) override {
    for (const Message& in : incoming) {
      check(MPI_Irecv(in.data, as_count(in.size), MPI_BYTE, in.peer, 0, all_, &requests_.emplace_back()), "MPI_Irecv");
    }
    messages_sent += outgoing.size();
    for (const Message& out : outgoing) {
      bytes_sent += out.size;
      check(MPI_Isend(out.data, as_count(out.size), MPI_BYTE, out.peer, 0, all_, &requests_.emplace_back()),
            "MPI_Isend");
    }
  }

  void finish() override {
    check(MPI_Waitall(as_count(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE), "MPI_Waitall");
    requests_.clear();
  }

  void abort(int status) override { MPI_Abort(all_, status); }

 private:
  void reduce(void* values, int count, MPI_Datatype type, MPI_Op operation) {
    check(MPI_Allreduce(MPI_IN_PLACE, values, count, type, operation, all_), "MPI_Allreduce");
  }

  bool device_buffers_;
  Place among_all_;
  Place on_node_;
  int node_ = 0;
  std::vector<Cores> cores_;
  MPI_Comm all_ = MPI_COMM_NULL;
  std::vector<MPI_Request> requests_;
};

}  // namespace

World::World() {
  if (!is_one_of_several_ranks()) return;
  int granted = 0;
  check(MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &granted), "MPI_Init_thread");
  const int joined = place_in(MPI_COMM_WORLD).size;
  const std::optional<LaunchedRanks> launched = launched_ranks();
  if (joined == 1 && launched) {
    MPI_Finalize();
    throw InputError(fmt::format(
        "{} says that {} ranks were started, but MPI finds this one alone. Start them with the mpirun of the MPI that "
        "viscolb was built with, or give srun the --mpi that it needs. For separate runs, unset {}",
        launched->variable, launched->count, launched->variable));
  }
  communicator_ = from_mpi(MPI_COMM_WORLD);
}

World::~World() {
  if (std::exchange(communicator_, {}).ranks() != nullptr) MPI_Finalize();
}

}  // namespace detail

Communicator from_mpi(MPI_Comm communicator) {
  int has_started = 0;
  MPI_Initialized(&has_started);
  detail::require(has_started != 0 && communicator != MPI_COMM_NULL, "from_mpi() needs MPI_Init, and a communicator");
  return Communicator(std::make_shared<detail::MpiRanks>(communicator));
}

}  // namespace viscolb
