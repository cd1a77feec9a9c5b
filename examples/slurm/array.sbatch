#!/usr/bin/env bash
# One shard for each task of an array that counts from 0. Usage:
#   job=$(sbatch --parsable --array=0-15 array.sbatch EXPERIMENT PARTS 16 [RUN_OPTION...])
#   sbatch --dependency=afterok:$job --wrap 'seekbench merge PARTS/*.h5 -o result.h5'
# The count is an argument so that a few tasks can be submitted again alone.
# Leave out --restart, which would discard the saved work at every requeue.
#SBATCH --job-name=seekbench
#SBATCH --cpus-per-task=4
#SBATCH --time=12:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

experiment=$1
part=$2/part-$SLURM_ARRAY_TASK_ID.h5
shard=$SLURM_ARRAY_TASK_ID/$3
mkdir -p "$2"
shift 3

# A requeued job carries on by itself. If it had only just finished, there is nothing to do; but a
# file that was to be replaced or extended may still be the old one.
if ((${SLURM_RESTART_COUNT:-0} > 0)) && [[ -e $part && ! -e $part.work ]] &&
  [[ " $* " != *" --force "* && " $* " != *" --extend "* ]]; then exit 0; fi
exec seekbench run "$experiment" -o "$part" --shard "$shard" --threads "$SLURM_CPUS_PER_TASK" "$@"
