# Finds Kokkos, checks it against VISCOLB_BACKEND, and defines viscolb_kernels: all that compiling a kernel takes.

if(NOT VISCOLB_BACKEND MATCHES "^(serial|openmp|cuda|hip)$")
  message(FATAL_ERROR "VISCOLB_BACKEND must be serial, openmp, cuda or hip, not '${VISCOLB_BACKEND}'.")
endif()
string(TOUPPER ${VISCOLB_BACKEND} device)

if(NOT TARGET Kokkos::kokkos)
  # A hint ranks below Kokkos_ROOT and CMAKE_PREFIX_PATH, so the user's Kokkos wins over the one from scripts/setup.
  find_package(Kokkos QUIET HINTS ${PROJECT_SOURCE_DIR}/build/kokkos/${VISCOLB_BACKEND})
  if(NOT Kokkos_FOUND)
    message(FATAL_ERROR "Found no Kokkos. Set Kokkos_ROOT, or run: scripts/setup ${VISCOLB_BACKEND}")
  endif()
endif()
if(NOT device IN_LIST Kokkos_DEVICES AND NOT Kokkos_ENABLE_${device})
  message(FATAL_ERROR "VISCOLB_BACKEND is ${VISCOLB_BACKEND}, but the Kokkos in ${Kokkos_DIR} has only "
                      "${Kokkos_DEVICES}. Choose another backend, or set Kokkos_ROOT to another Kokkos.")
endif()

if(NOT TARGET Kokkos::kokkoskernels)
  # It has to match Kokkos, so it is first looked for beside it.
  find_package(KokkosKernels QUIET HINTS ${Kokkos_DIR}/../../..)
  if(NOT KokkosKernels_FOUND)
    message(FATAL_ERROR "Found no Kokkos Kernels to go with the Kokkos in ${Kokkos_DIR}. Set KokkosKernels_ROOT.")
  endif()
endif()

add_library(viscolb_kernels INTERFACE)
target_link_libraries(viscolb_kernels INTERFACE Kokkos::kokkos fmt::fmt)
target_compile_definitions(viscolb_kernels INTERFACE VISCOLB_BACKEND_${device})

if(VISCOLB_BACKEND MATCHES "serial|openmp")
  find_package(xsimd REQUIRED)
  # Only the headers: Debian's target also links a library that does not exist.
  get_target_property(xsimd_headers xsimd INTERFACE_INCLUDE_DIRECTORIES)
  target_include_directories(viscolb_kernels SYSTEM INTERFACE ${xsimd_headers})
  # The kernels vectorise themselves. Of -O3 they need only that short loops over the axes unroll.
  target_compile_options(viscolb_kernels INTERFACE $<$<CONFIG:Release>:-O$<IF:$<BOOL:${VISCOLB_SANITIZE}>,1,2>> $<$<CXX_COMPILER_ID:GNU>:-fpeel-loops>)
  if(VISCOLB_SANITIZE)
    # These checks take the address of every temporary, so no pack stays in a register, and the kernels compile and run
    # many times slower. The address sanitizer still checks each access to memory.
    target_compile_options(viscolb_kernels INTERFACE
      -fno-sanitize-address-use-after-scope -fno-sanitize=null,alignment,object-size,pointer-overflow,vptr)
  endif()
  # These two let a*b + c fuse and 0 + a fold. Neither reorders a sum or assumes that numbers are finite.
  target_compile_options(viscolb_kernels INTERFACE -ffp-contract=fast -fno-signed-zeros -fno-math-errno)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    # GCC 12 raises this against its own AVX-512 header.
    target_compile_options(viscolb_kernels INTERFACE -Wno-maybe-uninitialized)
  endif()
  if(VISCOLB_CPU)
    include(CheckCXXCompilerFlag)
    string(MAKE_C_IDENTIFIER "VISCOLB_ACCEPTS_${VISCOLB_CPU}" accepted)
    check_cxx_compiler_flag(-march=${VISCOLB_CPU} ${accepted})
    if(NOT ${accepted})
      message(FATAL_ERROR "The compiler does not know -march=${VISCOLB_CPU}. Change VISCOLB_CPU, or leave it empty.")
    endif()
    target_compile_options(viscolb_kernels INTERFACE -march=${VISCOLB_CPU})
  endif()
endif()
