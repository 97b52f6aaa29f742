list(TRANSFORM faster_cpus PREPEND _ OUTPUT_VARIABLE suffixes)
foreach(suffix "" ${suffixes})
  add_library(viscolb_perf_kernels${suffix} STATIC bandwidth.cpp launches.cpp)
  target_link_libraries(viscolb_perf_kernels${suffix} PRIVATE viscolb${suffix} viscolb_kernels${suffix})
  viscolb_enable_warnings(viscolb_perf_kernels${suffix})
endforeach()

add_library(viscolb_perf_drivers OBJECT main.cpp mapping.cpp report.cpp rows.cpp)
target_link_libraries(viscolb_perf_drivers PRIVATE viscolb_cli nlohmann_json::nlohmann_json)
viscolb_configure_host_code(viscolb_perf_drivers)
viscolb_leave_unoptimised(report.cpp)
viscolb_unite(viscolb_perf_drivers)

viscolb_add_program(viscolb-perf viscolb-perf viscolb_perf_drivers viscolb_cli viscolb_study_text viscolb_perf_kernels@CPU@ viscolb@CPU@)
