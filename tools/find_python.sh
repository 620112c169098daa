#!/bin/sh
# Print the path of a Python that the course runs on. With an argument, try only that.
# sh needs Unix line endings in this file: see .gitattributes.

suits() {
  "$@" -c '
import ensurepip, sys, sysconfig, venv
free_threaded = sysconfig.get_config_var("Py_GIL_DISABLED")  # some pins have no wheel
if free_threaded or not (3, 11) <= sys.version_info < (3, 15):
    sys.exit(1)
print(sys.executable)' 2>/dev/null
}

if [ -n "$1" ]; then
  suits "$@" && exit
  echo "PYTHON=$* will not do ($("$@" --version 2>&1))." >&2
else
  for name in python3 python3.13 python3.12 python3.11 python3.14 python; do
    suits "$name" && exit
  done
  # pyenv, uv, Homebrew and the macOS installer keep versions that are not on PATH.
  for path in \
    "${PYENV_ROOT:-$HOME/.pyenv}"/versions/3.1[1-4]*/bin/python3 \
    "${UV_PYTHON_INSTALL_DIR:-$HOME/.local/share/uv/python}"/cpython-3.1[1-4]*/bin/python3 \
    "${HOMEBREW_PREFIX:-/opt/homebrew}"/opt/python@3.1[1-4]/bin/python3.1[1-4] \
    /Library/Frameworks/Python.framework/Versions/3.1[1-4]/bin/python3; do
    suits "$path" && exit
  done
  echo "No suitable Python was found." >&2
fi
echo "The course needs Python 3.11 to 3.14 with its venv module (on Debian or Ubuntu," >&2
echo "the package python3-venv). Install one, or name it: make lab PYTHON=python3.12" >&2
exit 1
