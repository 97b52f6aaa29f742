#include <utility>
#include <viscolb/core/require.hpp>
#include <viscolb/own_model.hpp>

namespace viscolb {
namespace {

using detail::require;

double checked_extensibility(double value) {
  require(std::isfinite(value) && value > 3, "the extensibility must be finite and above 3, the trace at rest; not {}",
          value);
  return value;
}

double checked_epsilon(double value) {
  require(value >= 0 && value <= 1, "epsilon must be between 0 and 1, not {}", value);
  return value;
}

/// The usual slips in a new law, which would otherwise show as a flow that is quietly wrong.
void require_sound(const detail::Constitutive& law, const std::string& name) {
  constexpr double round_off = 1e-9;
  const Tensor3 shear{{0.02, -0.03, 0, 0.1, 0, 0}};
  require(law.vector_width() == detail::pack_width<double>,
          "model '{}' was compiled for another instruction set than the library: link it to viscolb::kernels", name);
  require(norm(law.relaxation({})) < round_off && norm(law.stress({})) < round_off,
          "model '{}' must have no stress and no relaxation at zero strain", name);
  require(norm(law.strain(law.stress(shear)) - shear) < round_off,
          "strain() of model '{}' must be the inverse of its stress()", name);
  require(law.needs_out_of_plane() || (law.relaxation(shear)(2, 2) == 0 && law.stress(shear)(2, 2) == 0),
          "model '{}' has a zz component in a planar flow, so needs_out_of_plane must be true", name);
}

}  // namespace

Model::Model(std::string name, std::shared_ptr<const detail::Constitutive> law)
    : name_(std::move(name)), law_(std::move(law)) {
  require(!name_.empty() && law_ != nullptr, "a model needs a name and a law");
  require_sound(*law_, name_);
}

Model::Model() : Model(make_model("oldroyd-b", detail::OldroydB{})) {}

Model Model::giesekus(double mobility) {
  require(mobility >= 0 && mobility <= 1, "the mobility must be between 0 and 1, not {}", mobility);
  return make_model("giesekus", detail::Giesekus{{}, mobility});
}

Model Model::fene_p(double extensibility) {
  return make_model("fene-p", detail::Fene<true>{{}, checked_extensibility(extensibility)});
}

Model Model::fene_cr(double extensibility) {
  return make_model("fene-cr", detail::Fene<false>{{}, checked_extensibility(extensibility)});
}

Model Model::ptt_linear(double epsilon) {
  return make_model("ptt-linear", detail::PhanThienTanner{{}, checked_epsilon(epsilon), false});
}

Model Model::ptt_exponential(double epsilon) {
  return make_model("ptt-exponential", detail::PhanThienTanner{{}, checked_epsilon(epsilon), true});
}

}  // namespace viscolb
