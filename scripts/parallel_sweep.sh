#!/bin/bash
# Solves a sweep in N shards with GNU parallel, one for each core at a time, and joins them in OUT.
# Run it again after an interruption: each shard carries on from what it had finished.
# Further arguments go to `tdmas run`. Set TDMAS to the program's path if it is not on PATH.
set -eu

if [ $# -lt 3 ]; then
    echo "usage: parallel_sweep.sh SCENE N OUT [options of tdmas run]" >&2
    exit 2
fi
scene=$1 shards=$2 out=$3 tdmas=${TDMAS:-tdmas}
shift 3

# A shard that fails ends the script here, so that shards left by an earlier scene are never merged in its place.
seq "$shards" | parallel --quote "$tdmas" run "$scene" --shard "{}/$shards" --out "$out/shards/{}" --threads 1 --quiet "$@"
exec "$tdmas" merge "$out"/shards/* --out "$out"
