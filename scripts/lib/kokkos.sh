# shellcheck shell=bash
# Builds a Kokkos for those who have none. Debian's binary package is Serial only.

KOKKOS_CACHE=$VISCOLB_CACHE/kokkos
KOKKOS_RELEASE=4.7.04
# As Spack's recipe lists it.
KOKKOS_SHA256=4213b248c39e112299fa94ee08817e51126fc02996ed6e2ab56aec4cdb80ee1f
KOKKOS_URL=https://github.com/kokkos/kokkos/releases/download/$KOKKOS_RELEASE/kokkos-$KOKKOS_RELEASE.tar.gz

# True if CMake will find a Kokkos that the user has chosen: Kokkos_ROOT, Spack, a module or a conda environment.
user_has_kokkos() {
  [[ -n ${Kokkos_ROOT:-}${Kokkos_DIR:-} ]] && return 0
  local prefix prefixes
  IFS=: read -r -a prefixes <<<"${CMAKE_PREFIX_PATH:-}:${CONDA_PREFIX:-}:"
  for prefix in "${prefixes[@]}"; do
    [[ -n $prefix ]] && compgen -G "$prefix/lib*/cmake/Kokkos/KokkosConfig.cmake" >/dev/null && return 0
  done
  return 1
}

# Prints the first GPU of a backend as its compiler names it, or nothing.
present_device() {
  case $1 in
  cuda) nvidia-smi --query-gpu=compute_cap --format=csv,noheader | sed -n '1s/^\([0-9][0-9]*\)\.\([0-9]\)$/sm_\1\2/p' ;;
  hip) { amdgpu-arch || rocm_agent_enumerator; } | grep -v gfx000 | sed -n '1s/^\(gfx[0-9a-f]*\).*/\1/p' ;;
  esac 2>/dev/null || true
}

# Debian's archive has the sources of Kokkos 3.4, inside Trilinos. They need no other host, and CI tests them.
debian_has_kokkos_for() {
  [[ $(os_release ID)-$(os_release VERSION_ID) == debian-1[23] && $1 =~ ^(|sm_(6[01]|7[025]|8[06])|gfx90[068])$ ]]
}

# download_release FOLDER
download_release() {
  say "downloading Kokkos $KOKKOS_RELEASE"
  curl --fail --silent --show-error --location --connect-timeout 20 --output "$1/${KOKKOS_URL##*/}" "$KOKKOS_URL" ||
    die "could not download $KOKKOS_URL. Fetch it elsewhere, and name the file in VISCOLB_KOKKOS_ARCHIVE"
}

# download_from_debian FOLDER
download_from_debian() {
  say "downloading Debian's Kokkos sources (166 MB, once)"
  debian_source "$1" deb-src
  { private_apt "$1" update && private_apt "$1" source --download-only --tar-only trilinos; } >"$VISCOLB_CACHE/logs/kokkos-download.log" 2>&1 || {
    say "Debian's archive did not give them, as $VISCOLB_CACHE/logs/kokkos-download.log shows"
    download_release "$1"
  }
}

# unpack_kokkos ARCHIVE FOLDER: it may be one of Kokkos, or of Trilinos.
unpack_kokkos() {
  local archive=$1 folder=$2 sum
  if [[ ${archive##*/} == "${KOKKOS_URL##*/}" ]]; then
    sum=$(cmake -E sha256sum "$archive")
    [[ ${sum%% *} == "$KOKKOS_SHA256" ]] || die "$archive is not Kokkos $KOKKOS_RELEASE: its SHA-256 is not $KOKKOS_SHA256"
  fi
  rm -rf "$folder.part"
  mkdir -p "$folder.part"
  if [[ ${archive##*/} == [Tt]rilinos* ]]; then
    tar -xf "$archive" -C "$folder.part" --strip-components=3 --wildcards --no-wildcards-match-slash '*/packages/kokkos'
  else
    tar -xf "$archive" -C "$folder.part" --strip-components=1
  fi || die "could not unpack $archive"
  [[ -f $folder.part/core/src/Kokkos_Core.hpp ]] || die "$archive holds no Kokkos"
  [[ $(kokkos_major "$folder.part") != 3 ]] || patch_kokkos_3 "$folder.part"
  mv "$folder.part" "$folder"
}

kokkos_major() { sed -n 's/^ *set(Kokkos_VERSION_MAJOR \([0-9]*\)).*/\1/p' "$1/CMakeLists.txt"; }

# Kokkos 3 predates GCC 13, whose headers no longer bring <cstdint> along, and two changes in CUDA 13. The last
# patch lets its sources be compiled as one.
patch_kokkos_3() {
  local src=$1/core/src
  perl -pi -e 's/^(#define KOKKOS_MACROS_HPP)$/$1\n#ifdef __cplusplus\n#include <cstdint>\n#endif/' "$src/Kokkos_Macros.hpp"
  perl -pi -e 's/CUDA_VERSION < 11100/CUDA_VERSION < 11100 || CUDA_VERSION >= 13000/' "$src/Cuda/Kokkos_Cuda_Half.hpp"
  perl -0pi -e 's/(cudaMemPrefetchAsync\(ptr, bytes,) (space\.cuda_device\(\),)/$1\n#if CUDA_VERSION >= 13000\ncudaMemLocation{cudaMemLocationTypeDevice, space.cuda_device()}, 0,\n#else\n$2\n#endif\n/' \
    "$src/Cuda/Kokkos_CudaSpace.cpp"
  perl -pi -e 's/<< Impl::human_memory_size/<< Kokkos::Impl::human_memory_size/' "$src/impl/Kokkos_Error.cpp"
}

# kokkos_sources DEVICE: prints their folder.
kokkos_sources() {
  local archive=${VISCOLB_KOKKOS_ARCHIVE:-} download=$KOKKOS_CACHE/download name=$KOKKOS_RELEASE
  if [[ -n $archive ]]; then
    [[ -f $archive ]] || die "VISCOLB_KOKKOS_ARCHIVE names $archive, which is not a file"
    name=$(cmake -E sha256sum "$archive" | cut -c 1-16)
  elif debian_has_kokkos_for "$1"; then
    name=debian
  fi
  if [[ ! -d $KOKKOS_CACHE/source-$name ]]; then
    rm -rf "$download"
    mkdir -p "$download" "$VISCOLB_CACHE/logs"
    if [[ -z $archive ]]; then
      if [[ $name == debian ]]; then download_from_debian "$download"; else download_release "$download"; fi
      archive=$(find "$download" -maxdepth 1 \( -name 'trilinos_*.orig.tar.*' -o -name 'kokkos-*.tar.gz' \) | sort | head -n 1)
    fi
    unpack_kokkos "$archive" "$KOKKOS_CACHE/source-$name"
    rm -rf "$download"
  fi
  echo "$KOKKOS_CACHE/source-$name"
}

# architecture_option SOURCES DEVICE: Kokkos's name for it, such as HOPPER90 for sm_90.
architecture_option() {
  local pattern
  case $2 in
  sm_*) pattern="(KEPLER|MAXWELL|PASCAL|VOLTA|TURING|AMPERE|ADA|HOPPER|BLACKWELL)${2#sm_}" ;;
  *) pattern="(AMD_GFX|VEGA|NAVI)$(tr a-f A-F <<<"${2#gfx}")" ;;
  esac
  grep -owE "$pattern" "$1/cmake/kokkos_arch.cmake" | sort | sed -n 1p | grep . ||
    die "this Kokkos does not know the device $2: name a later release's archive in VISCOLB_KOKKOS_ARCHIVE"
}

# build_kokkos BACKEND DEVICE SOURCES
build_kokkos() {
  local backend=$1 device=$2 sources=$3 architecture standard=17
  local prefix=$KOKKOS_CACHE/$backend work=$KOKKOS_CACHE/work logs=$VISCOLB_CACHE/logs
  (($(kokkos_major "$sources") < 5)) || standard=20
  local options=(-G Ninja -DCMAKE_BUILD_TYPE=Release -DCMAKE_CXX_STANDARD="$standard" -DCMAKE_CXX_EXTENSIONS=OFF
    -DCMAKE_POSITION_INDEPENDENT_CODE=ON -DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_INSTALL_LIBDIR=lib -DKokkos_ENABLE_SERIAL=ON)
  if [[ -n $device ]]; then
    architecture=$(architecture_option "$sources" "$device")
    options+=("-DKokkos_ARCH_$architecture=ON")
  fi
  if [[ $sources == */source-debian && $(kokkos_major "$sources") == 3 && -z $device ]]; then
    # In a third of the time. What runs in a kernel is in the headers.
    options+=(-DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 -DCMAKE_CXX_FLAGS_RELEASE="-O1 -DNDEBUG")
  fi
  case $backend in
  openmp) options+=(-DKokkos_ENABLE_OPENMP=ON) ;;
  hip) options+=(-DCMAKE_CXX_COMPILER=hipcc -DKokkos_ENABLE_HIP=ON) ;;
  cuda)
    options+=(-DCMAKE_CXX_COMPILER="$sources/bin/nvcc_wrapper" -DCMAKE_CXX_FLAGS="-arch=$device" -DKokkos_ENABLE_CUDA=ON
      -DKokkos_ENABLE_CUDA_LAMBDA=ON -DKokkos_ENABLE_CUDA_CONSTEXPR=ON)
    ;;
  esac
  say "building Kokkos for $backend${device:+ on $device} into $prefix (once)"
  rm -rf "$work" "$prefix"
  logged "$logs/kokkos-$backend-configure.log" cmake -S "$sources" -B "$work" "${options[@]}"
  logged "$logs/kokkos-$backend-build.log" cmake --build "$work" --parallel "$VISCOLB_CORES" --target install
  rm -rf "$work"
  # An installation takes this Kokkos along, and must show its licence.
  cp "$sources/LICENSE" "$prefix"
  echo "$sources" >"$prefix/sources"
  echo "$device" >"$prefix/complete"
}

# Two checkouts may share the cache. A link is made at once on any file system, and says whose it is.
lock_kokkos_cache() {
  local lock=$KOKKOS_CACHE/lock holder
  mkdir -p "$KOKKOS_CACHE"
  until ln -s "$(uname -n):$$" "$lock" 2>/dev/null; do
    [[ -w $KOKKOS_CACHE ]] || die "cannot write into $KOKKOS_CACHE: set VISCOLB_CACHE to another folder"
    [[ -n ${holder:-} ]] || say "waiting for another set-up, which holds $lock"
    holder=$(readlink "$lock" || true)
    if [[ ${holder%:*} == "$(uname -n)" ]] && ! kill -0 "${holder##*:}" 2>/dev/null; then rm -f "$lock"; else sleep 2; fi
  done
  trap 'rm -f "$KOKKOS_CACHE/lock"' EXIT
}

# provide_kokkos BACKEND [DEVICE]. CMake looks in the cache after every place that the user has named.
provide_kokkos() {
  local backend=$1 device=${2:-} prefix=$KOKKOS_CACHE/$1 sources
  if user_has_kokkos; then
    [[ -z $device ]] || die "your own Kokkos decides the device, and not '$device'"
    return
  fi
  lock_kokkos_cache
  # A device that was named stays, since a login node's may not be the compute nodes'.
  [[ -n $device ]] || device=$(cat "$prefix.named" 2>/dev/null || present_device "$backend")
  if [[ -z $device && -f $prefix/complete ]]; then
    device=$(cat "$prefix/complete")
  elif [[ -z $device && $backend =~ cuda|hip ]]; then
    if [[ $backend == cuda ]]; then device=sm_80; else device=gfx908; fi
    say "found no GPU, and so builds for $device. For another: scripts/setup $backend DEVICE"
  fi
  if [[ ! -f $prefix/complete || $(cat "$prefix/complete") != "$device" || -n ${VISCOLB_KOKKOS_ARCHIVE:-} ]]; then
    sources=$(set -e && kokkos_sources "$device")
    if [[ ! -f $prefix/complete || $(cat "$prefix/complete") != "$device" || $(cat "$prefix/sources") != "$sources" ]]; then
      build_kokkos "$backend" "$device" "$sources"
    fi
  fi
  [[ -z ${2:-} ]] || echo "$device" >"$prefix.named"
}
