# shellcheck shell=bash
# All tests with clang 16 and its OpenMP runtime. Each source is compiled alone, which shows a missing #include.

scripts/setup openmp
install_packages clang-16 libomp-16-dev
export CC=clang-16 CXX=clang++-16
[[ -d $WORK/kokkos ]] || { mkdir "$WORK/kokkos" && cp -r "$VISCOLB_CACHE"/kokkos/source-* "$WORK/kokkos"; }
export VISCOLB_CACHE=$WORK
scripts/setup openmp
build_and_test -DVISCOLB_UNITY_BUILD=OFF
