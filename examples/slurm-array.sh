#!/usr/bin/env bash
# Times a protocol on a Slurm cluster: one shard for each task of a job array, and then their merge,
# which writes merged.txt, times.csv and times.svg. Run it in a folder that all nodes share, with spp
# on the PATH. The arguments are the number of shards, and then those of `spp time`, with --seed:
#
#     examples/slurm-array.sh 3 leader -k 2 -n 1e2,1e3,1e4 --trials 60 --seed 7 --at-most 'n^(2/3)'
#
# A task that is cut short keeps its finished trials, so the same command completes the work. To repeat
# only some tasks, give `sbatch --array 2,3` this script and the same arguments. To merge after that,
# give them to `sbatch --job-name spp-merge`.
set -euo pipefail

shards=${1:?give the number of shards, and then the arguments of spp time, with --seed}
if [ -z "${SLURM_ARRAY_TASK_ID:-}" ] && [ "${SLURM_JOB_NAME:-}" != spp-merge ]; then
    array=$(sbatch --parsable --job-name spp-time --array "1-$shards" --output 'shard-%a.log' "$0" "$@")
    exec sbatch --job-name spp-merge --dependency "afterany:${array%%;*}" --output merged.txt "$0" "$@"
fi

# Tests of a bound and files of results need all trials, so they go to the merge.
shift
for_time=() for_merge=()
while [ $# -gt 0 ]; do
    case $1 in
        --at-most | --at-least | --csv | --trials-csv | --plot) for_merge+=("$1" "${2?$1 needs a value}"); shift ;;
        --at-most=* | --at-least=* | --csv=* | --trials-csv=* | --plot=* | --json) for_merge+=("$1") ;;
        *) for_time+=("$1") ;;
    esac
    shift
done
# A task that ends with its trials in its file leaves this beside it. So no file of an earlier experiment is merged.
receipt="$shards ${for_time[*]}"

if [ -n "${SLURM_ARRAY_TASK_ID:-}" ]; then
    task=$SLURM_ARRAY_TASK_ID status=0
    rm -f "shard-$task.done"
    spp time "${for_time[@]}" --threads "${SLURM_CPUS_PER_TASK:-1}" --shard "$task/$shards" --out "shard-$task.json" || status=$?
    # Trials that fail or stay unfinished give 1 or 3, and are results too. The merge refuses a shard that lacks some.
    case $status in 0 | 1 | 3) echo "$receipt" > "shard-$task.done" ;; esac
    exit "$status"
fi

for task in $(seq "$shards"); do
    if [ "$(cat "shard-$task.done" 2> /dev/null)" != "$receipt" ]; then
        echo "task $task has not finished with these arguments; see shard-$task.log" >&2
        exit 2
    fi
    for_merge+=("shard-$task.json")
done
[[ " ${for_merge[*]}" == *" --csv"* ]] || for_merge+=(--csv times.csv)
[[ " ${for_merge[*]}" == *" --plot"* ]] || for_merge+=(--plot times.svg)
exec spp merge "${for_merge[@]}"
