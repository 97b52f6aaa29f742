# shellcheck shell=bash
# ParaView's own Python opens each kind of output, from one rank and from three. It has a root of its own, because its
# packages conflict with VTK's.

scripts/setup openmp
build_preset openmp viscolb-program
root=$WORK/root
if [[ ! -x $root/usr/bin/pvpython ]]; then
  make_root "$(os_release VERSION_CODENAME)" "$root"
  logged "$WORK/install.log" in_root "$root" "DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends paraview python3-paraview"
fi
rm -rf "$root/check"
mkdir "$root/check"
cp tests/systems/paraview_test.py "$root/check"
for ranks in 1 3; do
  for case in shear bead; do
    logged "$WORK/$case-$ranks.log" mpirun --allow-run-as-root --oversubscribe -n $ranks build/openmp/bin/viscolb run \
      tests/systems/$case.toml --threads 1 --output "$root/check/$case-$ranks"
  done
done
in_root "$root" "cd /check; pvpython paraview_test.py"
