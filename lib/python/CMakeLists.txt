# The compiled part of the Python package. pip builds it, through pyproject.toml.

find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(viscolb_python NB_SUPPRESS_WARNINGS core.cpp)
set_target_properties(viscolb_python PROPERTIES OUTPUT_NAME _core)
target_link_libraries(viscolb_python PRIVATE viscolb::study)
viscolb_enable_warnings(viscolb_python)
# Python calls in ten times a second, so this is time saved in compiling.
target_compile_options(nanobind-static PRIVATE -O0)

# A wheel may be carried to another machine, where the package checks for these before any kernel can run.
set(cpu_flags)
if(VISCOLB_BACKEND MATCHES "serial|openmp" AND VISCOLB_CPU AND NOT VISCOLB_CPU STREQUAL portable)
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} -march=${VISCOLB_CPU} -dM -E -x c++ /dev/null OUTPUT_VARIABLE macros)
  string(REGEX MATCHALL "__(AVX2?|FMA|BMI2|AVX512(F|BW|DQ|VL))__" cpu_flags "${macros}")
  list(JOIN cpu_flags " " cpu_flags)
  string(REPLACE _ "" cpu_flags "${cpu_flags}")
  string(TOLOWER "${cpu_flags}" cpu_flags)
endif()
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/cpu_flags.txt "${cpu_flags}\n")

install(TARGETS viscolb_python LIBRARY DESTINATION viscolb COMPONENT python)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/cpu_flags.txt DESTINATION viscolb COMPONENT python)
