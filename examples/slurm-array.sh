#!/bin/sh
# Times a protocol on a Slurm cluster: one shard for each task of a job array, and then their merge.
# Run it in a folder that all nodes share, with spp on the PATH. A task that is cut short keeps its
# finished trials, so running this again completes the work.
#
#     examples/slurm-array.sh 3 leader -k 2 -n 1e3,1e4 --trials 60 --seed 7
set -eu

if [ -n "${SLURM_ARRAY_TASK_ID:-}" ]; then
    exec spp time "$@" --threads "${SLURM_CPUS_PER_TASK:-1}" \
        --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_COUNT" --out "shard-$SLURM_ARRAY_TASK_ID.json"
fi

shards=${1:?give the number of shards, and then the arguments of spp time, with --seed}
shift
array=$(sbatch --parsable --job-name spp-time --array "1-$shards" --output 'shard-%a.log' "$0" "$@")
sbatch --job-name spp-merge --dependency "afterany:${array%%;*}" --output merged.txt \
    --wrap 'spp merge shard-*.json --csv times.csv --plot times.svg'
