# shellcheck shell=bash
# The library's tests for aarch64 with NEON, under qemu. Those that start the programs are left out.

scripts/setup serial
install_packages g++-aarch64-linux-gnu qemu-user
system=$WORK/system
if [[ ! -d $system ]]; then
  say "downloading the libraries for arm64"
  debian_source "$WORK/apt" deb
  arm=(-o APT::Architecture=arm64 -o APT::Architectures=arm64 -o Dir::State::status=/dev/null)
  logged "$WORK/update.log" private_apt "$WORK/apt" "${arm[@]}" update
  logged "$WORK/download.log" private_apt "$WORK/apt" "${arm[@]}" -o Dir::Etc::parts=/dev/null install --download-only --yes \
    --no-install-recommends catch2 libcli11-dev libfmt-dev libhdf5-dev libmuparser-dev libtomlplusplus-dev libxsimd-dev \
    nlohmann-json3-dev zlib1g-dev libgomp1 libstdc++6
  for package in "$WORK"/apt/cache/archives/*.deb; do dpkg -x "$package" "$system.part"; done
  # Absolute links would lead out of the folder.
  find "$system.part" -type l -lname '/*' | while read -r link; do ln -sfn "$system$(readlink "$link")" "$link"; done
  mv "$system.part" "$system"
fi

export CMAKE_TOOLCHAIN_FILE=$WORK/toolchain.cmake
cat >"$CMAKE_TOOLCHAIN_FILE" <<END
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_SYSROOT $system)
set(CMAKE_C_COMPILER aarch64-linux-gnu-gcc)
set(CMAKE_CXX_COMPILER aarch64-linux-gnu-g++)
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
set(CMAKE_CROSSCOMPILING_EMULATOR qemu-aarch64 -L $system)
set(HDF5_C_COMPILER_EXECUTABLE OFF CACHE FILEPATH "It would be the host's")
END
[[ -d $WORK/kokkos ]] || { mkdir "$WORK/kokkos" && cp -r "$VISCOLB_CACHE"/kokkos/source-* "$WORK/kokkos"; }
export VISCOLB_CACHE=$WORK
scripts/setup serial
logged "$WORK/configure.log" cmake --preset serial -B "$WORK/build" -DVISCOLB_WARNINGS_AS_ERRORS=ON -DVISCOLB_CPU=armv8-a \
  -DVISCOLB_WITH_VTK=OFF -DVISCOLB_WITH_MPI=OFF
logged "$WORK/build.log" cmake --build "$WORK/build" --parallel "$VISCOLB_CORES" --target viscolb-tests
qemu-aarch64 -L "$system" "$WORK/build/bin/viscolb" cavity --size 16 --steps 10 | grep 'SIMD .*neon' >&2 || die "the kernels do not use NEON"
logged "$WORK/test.log" qemu-aarch64 -L "$system" "$WORK/build/bin/viscolb-tests" '~[.]~[cli]~[validation]~[slow]' --durations yes
tail -n 2 "$WORK/test.log" >&2
