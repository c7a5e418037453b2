# Sourced by the other scripts: system libraries and the virtual environment. Says all it says on standard error.
# shellcheck shell=bash

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=$root/.venv

# What Qt and GL load at run time, as library:Debian package.
libraries=(
  libGL.so.1:libgl1 libGLX_mesa.so.0:libglx-mesa0 libEGL.so.1:libegl1 libEGL_mesa.so.0:libegl-mesa0
  libGLESv2.so.2:libgles2 libglib-2.0.so.0:libglib2.0-0 libdbus-1.so.3:libdbus-1-3 libfontconfig.so.1:libfontconfig1
  libxkbcommon-x11.so.0:libxkbcommon-x11-0 libxcb-cursor.so.0:libxcb-cursor0 libxcb-icccm.so.4:libxcb-icccm4
  libxcb-image.so.0:libxcb-image0 libxcb-keysyms.so.1:libxcb-keysyms1 libxcb-render-util.so.0:libxcb-render-util0
  libxcb-shape.so.0:libxcb-shape0 libxcb-xinerama.so.0:libxcb-xinerama0
)

say() { echo "$*" >&2; }

install_packages() {
  [ $# -gt 0 ] || return 0
  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
  [ "$(id -u)" = 0 ] || apt=(sudo -n "${apt[@]}")
  if command -v apt-get >/dev/null && "${apt[@]}" --version >/dev/null 2>&1; then
    say "Installing system packages: $*"
    "${apt[@]}" update >&2 || true
    "${apt[@]}" install -y --no-install-recommends "$@" >/dev/null && return 0
  fi
  say "These system packages are missing, and pictures, the window or the tests may need them: $*"
  say "On Debian or Ubuntu: sudo apt-get install $*"
}

# Arguments: programs that are needed too, as program:Debian package.
install_system_libraries() {
  [ "$(uname)" = Linux ] || return 0
  local known entry missing=()
  known=$(PATH=$PATH:/sbin:/usr/sbin ldconfig -p 2>/dev/null || true)
  for entry in "${libraries[@]}"; do
    [[ $known == *"${entry%%:*} "* ]] || missing+=("${entry##*:}")
  done
  compgen -G '/usr/lib*/dri/*.so' >/dev/null || compgen -G '/usr/lib/*/dri/*.so' >/dev/null || missing+=(libgl1-mesa-dri)
  compgen -G '/usr/share/fonts/*/*' >/dev/null || missing+=(fonts-dejavu-core)
  for entry in "$@"; do
    command -v "${entry%%:*}" >/dev/null || missing+=("${entry##*:}")
  done
  [[ " ${missing[*]-} " != *" gcc "* ]] || missing+=(libc6-dev) # gcc only recommends the C headers
  install_packages ${missing[@]+"${missing[@]}"}
}

find_python() {
  local candidate
  for candidate in ${PYTHON:+"$PYTHON"} python3 python3.14 python3.13 python3.12 python3.11 python; do
    if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
      echo "$candidate"
      return 0
    fi
  done
  say "antagon needs Python 3.11 or later. Install one, or name it: PYTHON=/path/to/python $0"
  return 1
}

# Argument: the folder.
make_environment() {
  local python
  python=$(find_python)
  "$python" -c 'import ensurepip' 2>/dev/null || install_packages python3-venv
  "$python" -m venv --clear "$1" >&2
}

# Argument: the extras, such as "[test]", or "". Installs again only when pyproject.toml has changed.
install_python_packages() {
  local extras stamp=$venv/installed${1//[][]/}.toml
  if ! "$venv/bin/python" -c '' 2>/dev/null || [ ! -e "$venv/bin/pip" ]; then
    make_environment "$venv"
  fi
  if ! cmp -s "$root/pyproject.toml" "$stamp"; then
    say "Installing antagon and its libraries into $venv. This takes a minute or two, once."
    # On an older system, pip would rather compile the newest PyQt6 than take an earlier wheel.
    (cd "$root" && "$venv/bin/python" -m pip install --prefer-binary --quiet --disable-pip-version-check --editable ".$1" >&2)
    for extras in "$1" "" $(echo "$1" | tr '[],' '   '); do # each part of it need not be installed again
      cp "$root/pyproject.toml" "$venv/installed${extras//[][]/}.toml"
    done
  fi
}
