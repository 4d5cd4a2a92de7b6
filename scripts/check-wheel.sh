#!/bin/sh
# Builds the wheel, installs it alone in a new environment, and runs a shipped case from an empty folder.
set -eu
project=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

"$project/.venv/bin/python" -m build --outdir "$scratch/dist" "$project" >"$scratch/build.log" 2>&1 ||
    { cat "$scratch/build.log"; exit 1; }
"$project/.venv/bin/python" -m venv "$scratch/venv"
"$scratch/venv/bin/pip" install -q --no-compile -c "$project/requirements.txt" "$scratch"/dist/*.whl
mkdir "$scratch/empty"
cd "$scratch/empty"
"$scratch/venv/bin/fea" verify clamp-arm
for file in result.json report.html solution.vtu; do test -s "results/clamp-arm/$file"; done
ls results/clamp-arm/*.png >/dev/null
