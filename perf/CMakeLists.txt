add_library(viscolb_bandwidth STATIC bandwidth.cpp)
target_link_libraries(viscolb_bandwidth PRIVATE viscolb viscolb_kernels)
viscolb_enable_warnings(viscolb_bandwidth)

add_executable(viscolb-perf main.cpp mapping.cpp report.cpp rows.cpp)
target_link_libraries(viscolb-perf PRIVATE viscolb_bandwidth viscolb_cli nlohmann_json::nlohmann_json)
viscolb_configure_host_code(viscolb-perf report.cpp)
