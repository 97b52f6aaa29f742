# shellcheck shell=bash
# Installs the libraries with apt where it may, and elsewhere says exactly which are missing.

package_manager() {
  if [[ -n ${CONDA_PREFIX:-} && ${CONDA_DEFAULT_ENV:-} != base ]]; then
    echo conda
  elif [[ $(uname -s) == Darwin ]]; then
    echo brew
  elif [[ -n ${SPACK_ENV:-} ]]; then
    echo spack
  else
    case " $(os_release ID) $(os_release ID_LIKE) " in
    *" debian "*) echo apt ;;
    *" fedora "*) echo dnf ;;
    *) echo conda ;;
    esac
  fi
}

# column_of COLUMN LEVELS NEEDS: the table's words for those rows, on one line. The last two are patterns.
column_of() {
  awk -v name="$1" -v levels="^($2)\$" -v needs="^($3)\$" '
    $2 == "need" { for (i = 2; i <= NF; ++i) if ($i == name) column = i - 1 }
    $1 != "#" && $2 ~ levels && $1 ~ needs && $column != "-" && !seen[$column]++ { print $column }
  ' "$VISCOLB_ROOT/scripts/lib/dependencies.txt" | tr , '\n' | paste -s -d ' ' -
}

# Prints a pattern of the needs that are missing. Without the tools to look for the libraries, those count as missing too.
missing_needs() {
  local probe=$VISCOLB_CACHE/probe-$$ tools='' libraries
  libraries=$(column_of need '.*' '.*' | sed 's/compiler cmake ninja //')
  command -v "${CXX:-c++}" >/dev/null || tools="compiler "
  cmake --version 2>/dev/null | grep -qE 'version (3\.(2[2-9]|[3-9][0-9])|[4-9])' || tools="${tools}cmake "
  if [[ -z $tools ]]; then
    logged "$VISCOLB_CACHE/logs/probe.log" cmake -S "$VISCOLB_ROOT/scripts/lib/probe" -B "$probe" \
      -G "$(command -v ninja >/dev/null && echo Ninja || echo Unix Makefiles)" -DNEEDS="${libraries// /;}"
    libraries=$(paste -s -d ' ' "$probe/missing")
    rm -rf "$probe"
  fi
  command -v ninja >/dev/null || tools="${tools}ninja "
  echo "$tools$libraries" | tr ' ' '|'
}

# install_command MANAGER LEVELS NEEDS
install_command() {
  local packages
  packages=$(column_of "$1" "$2" "$3")
  [[ -n $packages ]] || return 0
  case $1 in
  apt) echo "sudo apt-get install $packages" ;;
  dnf) echo "sudo dnf install $packages" ;;
  brew) echo "brew install $packages" ;;
  spack) echo "spack install --add $packages" ;;
  conda) echo "conda install -c conda-forge $packages" ;;
  esac
}

report_missing() {
  local manager=$1 missing optional key
  # The search takes seconds, and scripts/run would repeat it each time.
  key=$(cksum <"$VISCOLB_ROOT/scripts/lib/dependencies.txt")${CXX:-}:${CMAKE_PREFIX_PATH:-}:${CONDA_PREFIX:-}:$PATH
  [[ $(cat "$VISCOLB_CACHE/nothing-missing" 2>/dev/null) != "$key" ]] || return 0
  missing=$(missing_needs)
  optional=$(install_command "$manager" optional "$missing")
  [[ -z $optional ]] || say "optional, and missing: $optional"
  if [[ -z $(column_of need 'required|fields|tests' "$missing") ]]; then
    echo "$key" >"$VISCOLB_CACHE/nothing-missing"
    return
  fi

  say "missing: $(column_of need 'required|fields|tests' "$missing"). To install them:"
  [[ $manager != brew || $missing != compiler* ]] || say "  xcode-select --install"
  say "  $(install_command "$manager" 'required|fields|tests' "$missing")"
  if [[ $manager == apt || $manager == dnf ]] && ! may_install; then
    say "Without root, load your site's modules for them, or make an environment that has everything:"
    say "  conda create -n viscolb -c conda-forge $(column_of conda 'required|fields|tests' '.*')"
  fi
  [[ -z $(column_of need required "$missing") ]] || exit 1
  [[ -z $(column_of need fields "$missing") ]] || say "Or do without fields and pictures, by CMake's -DVISCOLB_WITH_VTK=OFF."
  [[ -z $(column_of need tests "$missing") ]] || say "Or do without the tests, by CMake's -DVISCOLB_BUILD_TESTS=OFF."
}

# provide_dependencies FURTHER-DEBIAN-PACKAGES
provide_dependencies() {
  local manager
  manager=$(package_manager)
  if [[ $manager == apt ]] && may_install; then
    # shellcheck disable=SC2046,SC2086  # They are lists of words.
    install_packages $(column_of apt '.*' '.*') ca-certificates curl perl xz-utils $1
  else
    report_missing "$manager"
  fi
}
