#!/bin/bash
# Solves a sweep in N shards with GNU parallel, one for each core at a time, and joins them in OUT.
# Run it again after an interruption: each shard carries on from what it had finished.
# Further arguments go to `tdmas run`. Set TDMAS to the program's path if it is not on PATH.
set -eu

if [ $# -lt 3 ] || ! [[ $2 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: parallel_sweep.sh SCENE N OUT [options of tdmas run]" >&2
    exit 2
fi
scene=$1 shards=$2 out=$3 tdmas=${TDMAS:-tdmas}
shift 3

# A shard that fails ends the script here, so that shards left by an earlier scene are never merged in its place.
seq "$shards" | parallel --quote "$tdmas" run "$scene" --shard "{}/$shards" --out "$out/shards/{}" --threads 1 --quiet "$@"

# Only this run's folders are joined. An earlier run with more shards has left others beside them.
folders=()
for ((shard = 1; shard <= shards; shard++)); do
    folders+=("$out/shards/$shard")
done
exec "$tdmas" merge "${folders[@]}" --out "$out"
