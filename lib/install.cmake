# Installs the library, and what find_package(viscolb) needs.
include(CMakePackageConfigHelpers)

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/viscolb)
set_target_properties(viscolb_kernels PROPERTIES EXPORT_NAME kernels)
set_target_properties(viscolb_headers PROPERTIES EXPORT_NAME headers)
install(TARGETS viscolb viscolb_headers viscolb_kernels EXPORT viscolb)
install(EXPORT viscolb NAMESPACE viscolb:: FILE viscolbTargets.cmake DESTINATION ${config_folder})
install(DIRECTORY viscolb TYPE INCLUDE FILES_MATCHING PATTERN *.hpp PATTERN study* EXCLUDE)

# The user's Kokkos stays where it is. That from scripts/setup lies in a cache, and comes along.
if(kokkos_is_from_setup)
  set(own_folder ${CMAKE_INSTALL_LIBDIR}/viscolb/kokkos)
  install(DIRECTORY ${kokkos_from_setup}/ DESTINATION ${own_folder} USE_SOURCE_PERMISSIONS
    REGEX "/(complete|sources|hpcbind|KokkosConfigCommon.cmake)$" EXCLUDE)
  cmake_path(RELATIVE_PATH Kokkos_DIR BASE_DIRECTORY ${kokkos_from_setup} OUTPUT_VARIABLE within)
  set(kokkos_folder "\${CMAKE_CURRENT_LIST_DIR}/../../viscolb/kokkos/${within}")
  # Its package would also look in the cache that it came from.
  file(READ ${Kokkos_DIR}/KokkosConfigCommon.cmake common)
  string(REPLACE " \"${kokkos_from_setup}\"" "" common "${common}")
  file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/KokkosConfigCommon.cmake "${common}")
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/KokkosConfigCommon.cmake DESTINATION ${own_folder}/${within})
else()
  set(kokkos_folder ${Kokkos_DIR})
endif()

configure_file(viscolbConfig.cmake.in viscolbConfig.cmake @ONLY)
# A later release keeps every program of an earlier one working.
write_basic_package_version_file(viscolbConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/viscolbConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/viscolbConfigVersion.cmake
  DESTINATION ${config_folder})
