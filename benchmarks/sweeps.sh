#!/usr/bin/env bash
# Runs the examples of docs/studies.md, and puts their output and plots there.
# Further arguments, such as --jobs 1, go to each sweep.
set -eo pipefail
cd "$(dirname "$0")/.."

fea=${FEA:-.venv/bin/fea}
out=${OUT:-results}
page=docs/studies.md
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export COLUMNS=100

# show PATTERN ARGUMENT...: run fea. In the page, the paragraphs of its output that match
# PATTERN replace the rest of the block that starts with this command.
show() {
    local pattern=$1 more=()
    shift
    [[ $1 == sweep ]] && more=("${options[@]}")
    # Status 1 is a finding, which is what these sweeps are there to show.
    "$fea" "$@" --out "$out" "${more[@]}" > "$scratch/all" || (($? == 1))
    awk -v RS= -v pattern="$pattern" '$0 ~ pattern { print gap $0; gap = "\n" }' "$scratch/all" > "$scratch/kept"
    awk -v command="\$ fea $*" -v kept="$scratch/kept" '
        /^```/ { stale = 0 }
        !stale { print }
        $0 == command { while ((getline line < kept) > 0) print line; stale = found = 1 }
        END { exit !found }' "$page" > "$scratch/page"
    cp "$scratch/page" "$page"
}

options=("$@")
mkdir -p docs/images

show '^(top fibre|end deflection)' sweep clamp-arm --vary L=10,20,40,74,120
cp "$out"/clamp-arm/sweep-L-*-top-fibre-*.png docs/images/sweep-clamp-arm.png

show '^bending stress' sweep support-plate --vary t=5:20:7
cp "$out"/support-plate/sweep-t-*-bending-stress-as-printed.png docs/images/sweep-support-plate.png

show . size clamp-arm --vary h=5:30
