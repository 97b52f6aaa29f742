#include <fmt/ranges.h>

#include <utility>
#include <viscolb/core/detail/require.hpp>

// The table of models.
#include <viscolb/polymer/detail/models/fene.hpp>
#include <viscolb/polymer/detail/models/giesekus.hpp>
#include <viscolb/polymer/detail/models/oldroyd_b.hpp>
#include <viscolb/polymer/detail/models/ptt.hpp>
#include <viscolb/polymer/detail/models/rolie_poly.hpp>
#include <viscolb/polymer/detail/models/saramito.hpp>

namespace viscolb {
namespace {

using detail::require;

Model make_checked(const detail::ModelKind& kind, const std::vector<double>& values) {
  require(values.size() == kind.parameters.size(), "model '{}' takes {} parameters, not {}: {}", kind.name,
          kind.parameters.size(), values.size(), fmt::to_string(fmt::join(names_of(kind.parameters), ", ")));
  for (std::size_t i = 0; i < values.size(); ++i) {
    const detail::ModelParameter& parameter = kind.parameters[i];
    require(parameter.range.contains(values[i]), "the {} must be {}, not {}", parameter.name,
            parameter.range.describe(false), values[i]);
  }
  return kind.make(kind.name, values);
}

/// The usual slips in a new law, which would otherwise show as a flow that is quietly wrong.
void require_sound(const detail::Constitutive& law, const std::string& name) {
  constexpr double round_off = 1e-9;
  const Tensor3 shear{{0.02, -0.03, 0, 0.1, 0, 0}};
  require(law.vector_width() == detail::pack_width<double>,
          "model '{}' was compiled for another instruction set than the library: link it to viscolb::kernels", name);
  require(norm(law.relaxation({}, {})) < round_off && norm(law.stress({})) < round_off,
          "model '{}' must have no stress and no relaxation at zero strain", name);
  require(norm(law.strain(law.stress(shear)) - shear) < round_off,
          "strain() of model '{}' must be the inverse of its stress()", name);
  require(law.needs_out_of_plane() ||
              (law.relaxation(shear, {{0.1, -0.1, 0, 0.2, 0, 0}})(2, 2) == 0 && law.stress(shear)(2, 2) == 0),
          "model '{}' has a zz component in a planar flow, so needs_out_of_plane must be true", name);
}

}  // namespace

Model::Model(std::string name, std::shared_ptr<const detail::Constitutive> law)
    : name_(std::move(name)), law_(std::move(law)) {
  require(!name_.empty() && law_ != nullptr, "a model needs a name and a law");
  require_sound(*law_, name_);
}

// These do without the table, which may still be empty while a user's global variables are made.
Model::Model() : Model(make_model(detail::default_model, detail::OldroydB{})) {}
Model Model::giesekus(double mobility) { return make_checked(detail::giesekus_kind(), {mobility}); }
Model Model::fene_p(double extensibility) { return make_checked(detail::fene_kind<true>(), {extensibility}); }
Model Model::fene_cr(double extensibility) { return make_checked(detail::fene_kind<false>(), {extensibility}); }
Model Model::ptt_linear(double epsilon) { return make_checked(detail::ptt_kind<false>(), {epsilon}); }
Model Model::ptt_exponential(double epsilon) { return make_checked(detail::ptt_kind<true>(), {epsilon}); }
Model Model::saramito(double yield_strain) { return make_checked(detail::saramito_kind(), {yield_strain}); }

Model Model::named(const std::string& name, const std::vector<double>& parameters) {
  const detail::ModelKind* const kind = find_named(detail::model_kinds(), name);
  require(kind != nullptr, "there is no model '{}': they are {}", name,
          fmt::to_string(fmt::join(names_of(detail::model_kinds()), ", ")));
  return make_checked(*kind, parameters);
}

const std::vector<detail::ModelKind>& detail::model_kinds() { return Registration<ModelKind>::entries(); }

template struct detail::SpringKernels<double, LawDefaults>;
template struct detail::SpringKernels<float, LawDefaults>;

}  // namespace viscolb
