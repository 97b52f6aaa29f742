# shellcheck shell=bash
# The tests on several ranks, with MPICH.

scripts/setup openmp
install_packages mpich libmpich-dev
# MPICH spins while it waits, and the tests have more ranks than a small machine has cores. This makes it yield.
cc -shared -fPIC -x c -o "$WORK/yield.so" - <<'END'
#define _GNU_SOURCE
#include <dlfcn.h>
#include <sched.h>
unsigned ucp_worker_progress(void* worker) {
  static unsigned (*progress)(void*);
  if (!progress) progress = dlsym(RTLD_NEXT, "ucp_worker_progress");
  unsigned events = progress(worker);
  if (!events) sched_yield();
  return events;
}
END
LD_PRELOAD=$WORK/yield.so build_and_test -DMPI_C_COMPILER="$(command -v mpicc.mpich)" -DMPI_CXX_COMPILER="$(command -v mpicxx.mpich)" \
  -DMPIEXEC_EXECUTABLE="$(command -v mpiexec.mpich)" -- --tests-regex 'rank|own-communicator'
ldd "$WORK/build/bin/viscolb" | grep libmpich >&2 || die "the program was not linked to MPICH"
