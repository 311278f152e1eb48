#!/bin/bash
# One shard of a sweep, as a task of a Slurm job array. To solve scene.json in 8 shards and then join them:
#
#   job=$(sbatch --parsable --array=1-8 scripts/slurm_sweep.sh scene.json 8 shards)
#   sbatch --dependency=afterok:$job --kill-on-invalid-dep=yes --wrap 'tdmas merge $(seq -f shards/%g 8) --out out'
#
# Submit the same lines again after a time limit or a failure: each shard carries on from what it had finished.
# The merge names the 8 folders, since shards/* would take in those that an earlier run with more shards has left.
# The number of shards is an argument, and not the array's size, so that --array=3 repeats the third of them alone.
# Further arguments go to `tdmas run`. Set TDMAS to the program's path if it is not on the nodes' PATH.
#
#SBATCH --job-name=tdmas
#SBATCH --cpus-per-task=1
#SBATCH --output=tdmas-%A-%a.log
#SBATCH --requeue
set -eu

if [ $# -lt 3 ] || [ -z "${SLURM_ARRAY_TASK_ID:-}" ]; then
    echo "usage: sbatch --array=1-N slurm_sweep.sh SCENE N FOLDER [options of tdmas run]" >&2
    exit 2
fi
scene=$1 shards=$2 folder=$3
shift 3

exec "${TDMAS:-tdmas}" run "$scene" --shard "$SLURM_ARRAY_TASK_ID/$shards" --out "$folder/$SLURM_ARRAY_TASK_ID" \
    --threads "${SLURM_CPUS_PER_TASK:-1}" "$@"
