# shellcheck shell=bash
# What every script needs: the project's folders, messages and builds. What scripts/run and scripts/test use must also
# work with macOS's bash 3.2 and BSD tools.

VISCOLB_ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
VISCOLB_CACHE=${VISCOLB_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/viscolb}
# nproc would take the threads of a simulation for the number of cores.
VISCOLB_CORES=$(env -u OMP_NUM_THREADS nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
export VISCOLB_ROOT VISCOLB_CACHE VISCOLB_CORES

if [[ $(uname -s) == Darwin && -z ${CONDA_PREFIX:-}${OpenMP_ROOT:-} ]] && command -v brew >/dev/null; then
  # Apple's compiler has no OpenMP runtime, and Homebrew keeps its own off the search path.
  OpenMP_ROOT=$(brew --prefix libomp)
  export OpenMP_ROOT
fi

# Messages go to standard error, so that `scripts/run` leaves standard output to the program.
say() { printf 'viscolb: %s\n' "$*" >&2; }

die() {
  say "$*"
  exit 1
}

# logged LOG COMMAND...: stays quiet unless the command fails.
logged() {
  local log=$1
  shift
  mkdir -p "$(dirname "$log")"
  if ! "$@" >"$log" 2>&1; then
    tail -n 40 "$log" >&2
    die "'$1' failed; its whole output is in $log"
  fi
}

# os_release KEY
os_release() { sed -n "s/^$1=//p" "${VISCOLB_OS_RELEASE:-/etc/os-release}" 2>/dev/null | tr -d '"' || true; }

is_installed() { [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null) == installed* ]]; }

is_root() { [[ $(id -u) == 0 ]]; }

# A cluster has sudo too, and reports those who try a command. To ask whether one is allowed is no try.
may_install() {
  is_root && return 0
  [[ -z ${VISCOLB_NEVER_SUDO:-} ]] || return 1
  command -v sudo >/dev/null && { [[ " $(id -nG) " =~ \ (sudo|admin|wheel)\  ]] || sudo -nl apt-get >/dev/null 2>&1; }
}

# install_packages DEBIAN-PACKAGE...
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    say "not a Debian system: assuming that the equivalents of these packages are there: $*"
    return
  fi
  local package missing=() as_root=(env DEBIAN_FRONTEND=noninteractive)
  for package; do
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  may_install || die "ask your administrator to run: apt-get install ${missing[*]}"
  is_root || as_root=(sudo "${as_root[@]}")
  say "installing ${missing[*]}"
  logged "$VISCOLB_CACHE/logs/apt-update.log" "${as_root[@]}" apt-get update
  logged "$VISCOLB_CACHE/logs/apt-install.log" "${as_root[@]}" apt-get install --yes --no-install-recommends "${missing[@]}"
}

# python_environment NAME REQUIREMENT...: prints the bin folder of a virtual environment that has them.
python_environment() {
  local dir=$VISCOLB_CACHE/python-$1
  shift
  if [[ $(cat "$dir/requirements" 2>/dev/null) != "$*" ]]; then
    python3 -c 'import ensurepip' 2>/dev/null || install_packages python3 python3-venv
    say "installing $* into $dir"
    logged "$VISCOLB_CACHE/logs/venv.log" python3 -m venv --clear "$dir"
    logged "$VISCOLB_CACHE/logs/pip.log" "$dir/bin/pip" install "$@"
    printf '%s\n' "$*" >"$dir/requirements"
  fi
  printf '%s\n' "$dir/bin"
}

# Prints "URI SUITE" of the Debian archive that this machine uses.
debian_archive() {
  local found
  # shellcheck disable=SC2016  # These are apt's placeholders.
  found=$(apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE) $(COMPONENT)' 'Created-By: Packages' |
    awk -v suite="$(os_release VERSION_CODENAME)" \
      '($2 == suite || $2 == "stable" || $2 == "oldstable") && $3 == "main" && !seen++ { print $1, $2 }')
  [[ -n $found ]] || die "found no Debian archive among apt's sources"
  printf '%s\n' "$found"
}

# private_apt DIR ARGS...: apt-get with the list in DIR/sources.list, which leaves the system's set-up alone.
private_apt() {
  local dir=$1
  shift
  mkdir -p "$dir/lists/partial" "$dir/cache/archives/partial" "$dir/sources.list.d"
  (cd "$dir" && apt-get -o Dir::Etc::sourcelist="$dir/sources.list" -o Dir::Etc::sourceparts="$dir/sources.list.d" \
    -o Dir::State::lists="$dir/lists" -o Dir::Cache="$dir/cache" -o APT::Sandbox::User="$(id -un)" "$@")
}

# debian_source DIR deb|deb-src [SUITE]: makes DIR a folder for private_apt, on this machine's archive.
debian_source() {
  local archive
  archive=$(debian_archive)
  mkdir -p "$1"
  printf '%s [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] %s %s main\n' "$2" "${archive% *}" \
    "${3:-${archive#* }}" >"$1/sources.list"
}

# configure_preset PRESET [CMAKE ARGUMENT...]
configure_preset() {
  local preset=$1 dir=$VISCOLB_ROOT/build/$1
  shift
  [[ -f $dir/build.ninja && $# -eq 0 ]] && return
  say "configuring build/$preset"
  logged "$dir/configure.log" cmake -S "$VISCOLB_ROOT" --preset "$preset" "$@"
}

# build_preset PRESET [TARGET...]
build_preset() {
  local preset=$1
  shift
  configure_preset "$preset"
  # One job a core: Ninja's default of two more only adds to the memory that the kernels take to compile.
  cmake --build "$VISCOLB_ROOT/build/$preset" --parallel "$VISCOLB_CORES" ${1:+--target "$@"} |
    { grep --line-buffered -v '^ninja: no work to do' || true; } >&2
}
