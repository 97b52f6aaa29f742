# shellcheck shell=bash
# What the checks of scripts/systems share. Each has a folder of its own in $WORK.

require_root() { is_root || die "this check needs root"; }

# copy_checkout FOLDER: the files as they are now, committed or not.
copy_checkout() {
  rm -rf "$1"
  mkdir -p "$1"
  git ls-files -z --cached --others --exclude-standard | tar -c --null --ignore-failed-read -T - | tar -x -C "$1"
}

# make_root SUITE FOLDER
make_root() {
  local archive
  require_root
  install_packages debootstrap
  archive=$(debian_archive)
  say "making a root of Debian $1 in $2"
  rm -rf --one-file-system "$2"
  logged "$2.log" debootstrap --variant=minbase "$1" "$2" "${archive% *}"
  cp /etc/hosts "$2/etc"
  # pip should trust whom this machine does, as behind a proxy.
  cp /etc/ssl/certs/ca-certificates.crt "$2/etc/host-certificates.crt"
  printf '#!/bin/sh\nexit 101\n' >"$2/usr/sbin/policy-rc.d"
  chmod +x "$2/usr/sbin/policy-rc.d"
}

# in_root FOLDER SCRIPT: the mounts end with the script.
in_root() {
  # shellcheck disable=SC2016  # The inner shell expands them.
  unshare --mount sh -ec 'for each in proc sys dev; do mount --rbind /$each "$0/$each"; done
    exec chroot "$0" env -i HOME=/root PATH=/usr/sbin:/usr/bin LANG=C.UTF-8 PIP_CERT=/etc/host-certificates.crt \
      ${http_proxy:+http_proxy=$http_proxy} bash -ec "$1"' "$@"
}

# build_and_test CMAKE-ARGUMENT... [-- CTEST-ARGUMENT...]
build_and_test() {
  local options=()
  while (($#)) && [[ $1 != -- ]]; do
    options+=("$1")
    shift
  done
  logged "$WORK/configure.log" cmake --preset "${PRESET:-openmp}" -B "$WORK/build" -DVISCOLB_WARNINGS_AS_ERRORS=ON "${options[@]}"
  logged "$WORK/build.log" cmake --build "$WORK/build" --parallel "$VISCOLB_CORES"
  logged "$WORK/test.log" ctest --test-dir "$WORK/build" --parallel "$VISCOLB_CORES" --output-on-failure --no-tests=error "${@:2}"
  grep 'tests passed' "$WORK/test.log" >&2
}
