# Finds Kokkos, checks it against VISCOLB_BACKEND, and gathers all that compiling a kernel takes.

if(NOT VISCOLB_BACKEND MATCHES "^(serial|openmp|cuda|hip|emulated)$")
  message(FATAL_ERROR "VISCOLB_BACKEND must be serial, openmp, cuda, hip or emulated, not '${VISCOLB_BACKEND}'.")
endif()
string(TOUPPER ${VISCOLB_BACKEND} backend_macro)
string(REPLACE emulated serial kokkos_backend ${VISCOLB_BACKEND})
string(TOUPPER ${kokkos_backend} device)

# Where scripts/setup keeps what it builds.
set(cache $ENV{HOME}/.cache/viscolb)
if(NOT "$ENV{VISCOLB_CACHE}" STREQUAL "")
  set(cache $ENV{VISCOLB_CACHE})
elseif(NOT "$ENV{XDG_CACHE_HOME}" STREQUAL "")
  set(cache $ENV{XDG_CACHE_HOME}/viscolb)
endif()
set(kokkos_from_setup ${cache}/kokkos/${kokkos_backend})

if(NOT TARGET Kokkos::kokkos)
  # A hint ranks below Kokkos_ROOT and CMAKE_PREFIX_PATH, so the user's Kokkos wins.
  find_package(Kokkos QUIET HINTS ${kokkos_from_setup})
  if(NOT Kokkos_FOUND)
    message(FATAL_ERROR "Found no Kokkos. Set Kokkos_ROOT, or run: ${PROJECT_SOURCE_DIR}/scripts/setup ${VISCOLB_BACKEND}")
  endif()
endif()
if(NOT device IN_LIST Kokkos_DEVICES AND NOT Kokkos_ENABLE_${device})
  message(FATAL_ERROR "VISCOLB_BACKEND is ${VISCOLB_BACKEND}, but the Kokkos in ${Kokkos_DIR} has only "
                      "${Kokkos_DEVICES}. Choose another backend, or set Kokkos_ROOT to another Kokkos.")
endif()

cmake_path(IS_PREFIX kokkos_from_setup "${Kokkos_DIR}" NORMALIZE kokkos_is_from_setup)

if(VISCOLB_BACKEND MATCHES "serial|openmp")
  find_package(xsimd REQUIRED)
endif()

function(viscolb_add_kernel_flags target cpu)
  add_library(${target} INTERFACE)
  target_link_libraries(${target} INTERFACE Kokkos::kokkos fmt::fmt)
  target_compile_definitions(${target} INTERFACE VISCOLB_BACKEND_${backend_macro})
  if(VISCOLB_BACKEND MATCHES "cuda|hip")
    return()
  endif()

  if(NOT VISCOLB_BACKEND STREQUAL emulated)
    # Only the headers: Debian's target also links a library that does not exist.
    get_target_property(xsimd_headers xsimd INTERFACE_INCLUDE_DIRECTORIES)
    target_include_directories(${target} SYSTEM INTERFACE ${xsimd_headers})
  endif()
  # The kernels vectorise themselves. Of -O3 they need only that short loops over the axes unroll. A parent project that
  # names no build type would have them unoptimised.
  target_compile_options(${target} INTERFACE
    $<$<OR:$<CONFIG:Release>,$<CONFIG:>>:-O$<IF:$<BOOL:${VISCOLB_SANITIZE}>,1,2>> $<$<CXX_COMPILER_ID:GNU>:-fpeel-loops>)
  if(VISCOLB_SANITIZE)
    # These checks take the address of every temporary, so no pack stays in a register, and the kernels compile and run
    # many times slower. The address sanitizer still checks each access to memory.
    target_compile_options(${target} INTERFACE
      -fno-sanitize-address-use-after-scope -fno-sanitize=null,alignment,object-size,pointer-overflow,vptr)
  endif()
  # These two let a*b + c fuse and 0 + a fold. Neither reorders a sum or assumes that numbers are finite.
  target_compile_options(${target} INTERFACE -ffp-contract=fast -fno-signed-zeros -fno-math-errno)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    # GCC 12 raises these against its own AVX-512 header.
    target_compile_options(${target} INTERFACE -Wno-uninitialized -Wno-maybe-uninitialized)
  endif()
  if(cpu AND NOT cpu STREQUAL portable)
    include(CheckCXXCompilerFlag)
    string(MAKE_C_IDENTIFIER "VISCOLB_ACCEPTS_${cpu}" accepted)
    check_cxx_compiler_flag(-march=${cpu} ${accepted})
    if(NOT ${accepted})
      message(FATAL_ERROR "The compiler does not know -march=${cpu}. Change VISCOLB_CPU, or leave it empty.")
    endif()
    target_compile_options(${target} INTERFACE -march=${cpu})
  endif()
endfunction()
