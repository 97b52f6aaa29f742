# How the two programs are compiled, linked and installed.

# Code that runs no kernel costs more to compile than to run. The sources named after the target are those that
# expand a large header-only library and loop over nothing.
function(viscolb_configure_host_code target)
  viscolb_enable_warnings(${target})
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O$<IF:$<BOOL:${VISCOLB_SANITIZE}>,0,1>>)
  if(ARGN)
    set_source_files_properties(${ARGN} PROPERTIES COMPILE_OPTIONS -O0)
  endif()
endfunction()

set(builds_folder ${CMAKE_INSTALL_LIBEXECDIR}/viscolb)

# Links a program once for each instruction set. @CPU@ in a library's name stands for the suffix of each.
function(viscolb_add_program target name)
  string(REPLACE @CPU@ "" libraries "${ARGN}")
  add_executable(${target})
  target_link_libraries(${target} PRIVATE ${libraries})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name})
  foreach(cpu IN LISTS faster_cpus)
    string(REPLACE @CPU@ _${cpu} libraries "${ARGN}")
    add_executable(${target}_${cpu})
    target_link_libraries(${target}_${cpu} PRIVATE ${libraries})
    set_target_properties(${target}_${cpu} PROPERTIES OUTPUT_NAME ${name} RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin/${cpu})
    if(VISCOLB_INSTALL)
      install(TARGETS ${target}_${cpu} DESTINATION ${builds_folder}/${cpu})
    endif()
  endforeach()
  if(VISCOLB_INSTALL AND faster_cpus)
    install(TARGETS ${target} DESTINATION ${builds_folder}/x86-64)
    install(PROGRAMS $<TARGET_FILE:viscolb-launcher> TYPE BIN RENAME ${name})
  elseif(VISCOLB_INSTALL)
    install(TARGETS ${target})
  endif()
endfunction()
