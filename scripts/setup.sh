# Sourced by the other scripts. Defines ROOT, VENV and `install EXTRAS`.
# Messages go to stderr, so that stdout stays clean for pipes.
ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
VENV=${LIQUID_ACOUSTICS_VENV:-$ROOT/.venv}

create_venv() {
  local python
  for python in ${PYTHON:-python3 python3.13 python3.12 python3.11}; do
    if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
      "$python" -m venv "$VENV" >&2 && return
      echo "Cannot create $VENV. On Debian or Ubuntu, install python3-venv." >&2
      exit 2
    fi
  done
  echo "Python 3.11 or newer is needed. Install it, or set PYTHON to its path." >&2
  exit 2
}

install() {
  local stamp="$VENV/installed-$1"
  [ -x "$VENV/bin/pip" ] || create_venv
  if ! cmp -s "$ROOT/pyproject.toml" "$stamp"; then
    echo "Installing liquid-acoustics[$1] into $VENV" >&2
    "$VENV/bin/python" -m pip install --quiet --editable "$ROOT[$1]" >&2
    cp "$ROOT/pyproject.toml" "$stamp"
  fi
}
