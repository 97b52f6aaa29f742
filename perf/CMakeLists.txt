add_library(viscolb_perf_kernels STATIC bandwidth.cpp launches.cpp)
target_link_libraries(viscolb_perf_kernels PRIVATE viscolb viscolb_kernels)
viscolb_enable_warnings(viscolb_perf_kernels)

add_executable(viscolb-perf main.cpp mapping.cpp report.cpp rows.cpp)
target_link_libraries(viscolb-perf PRIVATE viscolb_perf_kernels viscolb_cli nlohmann_json::nlohmann_json)
viscolb_configure_host_code(viscolb-perf report.cpp)
