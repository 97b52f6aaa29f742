# shellcheck shell=bash
# A user without root, whose compiler and libraries are a conda environment's, and who names an archive of Kokkos.
# It is also the check of xsimd 14 and fmt 12.

require_root
command -v micromamba >/dev/null || die "this check needs micromamba"
# The cache may lie in root's home, which no other user can enter.
home=/var/tmp/viscolb-conda
mkdir -p $home
copy_checkout $home/viscolb

if [[ ! -d $home/environment ]]; then
  say "making the environment"
  # shellcheck source=scripts/lib/dependencies.sh
  source scripts/lib/dependencies.sh
  # shellcheck disable=SC2046  # It is a list of words.
  logged "$WORK/create.log" micromamba create --yes --prefix $home/environment --override-channels -c conda-forge \
    $(column_of conda '.*' '.*') 'xsimd>=14' 'fmt>=12'
fi
scripts/setup openmp
tar -czf $home/kokkos.tar.gz -C "$(cat "$VISCOLB_CACHE/kokkos/openmp/sources")" .
cp "$(command -v micromamba)" $home
chown -R nobody $home
logged "$WORK/test.log" setpriv --reuid=nobody --regid=nogroup --clear-groups env -i HOME=$home PATH=/usr/bin:/bin LANG=C.UTF-8 \
  PIP_CERT=/etc/ssl/certs/ca-certificates.crt VISCOLB_KOKKOS_ARCHIVE=$home/kokkos.tar.gz $home/micromamba run --prefix $home/environment $home/viscolb/scripts/test
grep passed "$WORK/test.log" >&2
