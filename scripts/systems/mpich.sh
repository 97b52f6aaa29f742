# shellcheck shell=bash
# The tests on several ranks, with MPICH.

scripts/setup openmp
install_packages mpich libmpich-dev
build_and_test -DMPI_C_COMPILER="$(command -v mpicc.mpich)" -DMPI_CXX_COMPILER="$(command -v mpicxx.mpich)" \
  -DMPIEXEC_EXECUTABLE="$(command -v mpiexec.mpich)" -- --tests-regex 'rank|own-communicator'
ldd "$WORK/build/bin/viscolb" | grep libmpich >&2 || die "the program was not linked to MPICH"
