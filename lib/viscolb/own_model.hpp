// Turns a constitutive law of your own into a Model. A source file that includes this holds kernels: link it to
// viscolb::kernels, which gives it the backend's compiler flags.
#pragma once

#include <Kokkos_Core.hpp>
#include <memory>
#include <string>
#include <utility>
#include <viscolb/polymer/detail/law_kernels.hpp>
#include <viscolb/polymer/model.hpp>

namespace viscolb {

/// These take scalars and packs alike. select(condition, a, b) stands in for a branch.
namespace math {
using detail::exp;
using detail::log;
using detail::max;
using detail::min;
using detail::select;
using detail::sqrt;
}  // namespace math

/// The law derives from LawDefaults, and can be copied to a device. It adds relaxation(strain), or
/// relaxation(strain, strain_rate), which also gets λ times the symmetric part of the velocity gradient.
template <class Law>
Model make_model(std::string name, const Law& law) {
  static_assert(std::is_base_of_v<LawDefaults, Law>, "a law derives from viscolb::LawDefaults");
  static_assert(std::is_trivially_copyable_v<Law>, "a law holds plain numbers only");
  return {std::move(name), std::make_shared<const detail::ConstitutiveOf<Law>>(law)};
}

}  // namespace viscolb
