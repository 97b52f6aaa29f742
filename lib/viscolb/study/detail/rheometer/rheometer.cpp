// viscolb::rheometer() of study.hpp.
#include <viscolb/core/detail/require.hpp>
#include <viscolb/study/detail/case/case_flow.hpp>
#include <viscolb/study/detail/output/folder.hpp>
#include <viscolb/study/detail/output/pictures.hpp>
#include <viscolb/study/detail/rheometer/material_functions.hpp>

namespace viscolb {

MaterialFunctions rheometer(const Case& input, const std::optional<std::filesystem::path>& output) {
  namespace study = detail::study;
  detail::require(detail::has_runtime(), "create a viscolb::Runtime before the rheometer");
  study::Surroundings surroundings;
  const study::CaseFluid sample = study::read_case_fluid(study::arguments_of(input, surroundings), surroundings);
  MaterialFunctions functions = study::measure_material(sample);
  functions.report = study::material_report(sample, functions);
  if (!output) return functions;

  study::create_folder(*output);
  for (const auto& [name, table] : {std::pair("steady_shear", &functions.steady_shear),
                                    {"start_up", &functions.start_up},
                                    {"extension", &functions.extension},
                                    {"oscillation", &functions.oscillation}}) {
    study::write_table(*output, {std::string("rheometer_") + name, table->columns, table->rows});
  }
  if (study::has_vtk())
    study::write_material_picture(*output / "rheometer.png", functions, sample.title, sample.units.is_si);
  return functions;
}

}  // namespace viscolb
