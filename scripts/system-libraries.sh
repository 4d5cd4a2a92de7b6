#!/bin/sh
# Finds the system libraries that gmsh and off-screen drawing need. On Debian and Ubuntu it installs
# the missing ones, and elsewhere it names them. Further Debian packages may be given as arguments.
set -eu
[ "$(uname -s)" = Linux ] || exit 0

known=$( (PATH="$PATH:/sbin:/usr/sbin"; ldconfig -p) 2>/dev/null || true)
libraries="" packages=""
for pair in \
    libGLU.so.1:libglu1-mesa libGL.so.1:libgl1 libgomp.so.1:libgomp1 libfontconfig.so.1:libfontconfig1 \
    libXcursor.so.1:libxcursor1 libXfixes.so.3:libxfixes3 libXft.so.2:libxft2 \
    libXinerama.so.1:libxinerama1 libXrender.so.1:libxrender1 \
    libEGL.so.1:libegl1 libOSMesa.so.8:libosmesa6; do
    case "$known" in
        *"${pair%:*} "*) ;;
        *) libraries="$libraries ${pair%:*}" packages="$packages ${pair#*:}" ;;
    esac
done

if ! command -v apt-get >/dev/null; then
    [ -z "$libraries" ] || echo "Install these libraries with your package manager:$libraries" >&2
    exit 0
fi

"${PYTHON:-python3}" -c "import ensurepip" 2>/dev/null || packages="$packages python3-venv"
for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q "ok installed" || packages="$packages $package"
done
[ -n "$packages" ] || exit 0

echo "Installing system packages with apt-get:$packages" >&2
as_root=$([ "$(id -u)" = 0 ] || echo sudo)
# shellcheck disable=SC2086
if ! { $as_root apt-get update -qq &&
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $packages >/dev/null; }; then
    echo "That failed. As root, run: apt-get install$packages" >&2
    exit 1
fi
