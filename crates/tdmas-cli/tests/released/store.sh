#!/usr/bin/env bash
# Stores what a release writes, for the tests in end_to_end/releases.rs. Stored files are never made again.
#
# Usage: store.sh TDMAS FOLDER
#
# TDMAS is the released binary. FOLDER is new, is named after the release, and holds copies of the `scene.json` files
# of an earlier one, each in its subfolder. The scenes name no files, since a summary holds absolute paths.
set -euo pipefail
tdmas=$(realpath "$1")
cd "$2"

run() { "$tdmas" run scene.json --no-plots --threads 1 --quiet "$@"; }

for scene in */scene.json; do (
    cd "$(dirname "$scene")"
    run --out whole
    if [ -e whole/sweep.h5 ]; then
        run --shard 1/2 --out shard-1
        run --shard 2/2 --out shard-2
        # A full disk stops the sweep about half way, within a case.
        kibibytes=$(($(cat shard-?/*.tdmas | wc -c) / 2048))
        (trap '' XFSZ && ulimit -f "$kibibytes" && run --out stopped) 2>&1 | cat || true
        test -s stopped/sweep.partial
    fi
) done
