#!/bin/sh
# Installs eegscreen from this folder: sudo sh install.sh
set -eu
kit=$(dirname -- "$0")

echo "Checking the files..."
if ! (CDPATH='' cd -- "$kit" && sha256sum --check --strict --quiet SHA256SUMS >&2); then
    echo "Nothing was installed. The kit in $kit is damaged: copy it to the stick again." >&2
    exit 1
fi
if ! command -v python3 >/dev/null; then
    echo "Nothing was installed. There is no python3: use the system named in README.txt." >&2
    exit 1
fi
exec python3 -I "$kit/install.py" "$@"
