#!/usr/bin/env bash
# One campaign on several nodes. Usage: sbatch mpi.sbatch EXPERIMENT RESULT.h5 [RUN_OPTION...]
# Leave out --restart, which would discard the saved work at every requeue.
#SBATCH --job-name=seekbench
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --time=12:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

experiment=$1
result=$2
shift 2

# A requeued job carries on by itself. If it had only just finished, there is nothing to do; but a
# file that was to be replaced or extended may still be the old one.
if ((${SLURM_RESTART_COUNT:-0} > 0)) && [[ -e $result && ! -e $result.work ]] &&
  [[ " $* " != *" --force "* && " $* " != *" --extend "* ]]; then exit 0; fi
exec mpirun --bind-to none seekbench run "$experiment" -o "$result" "$@"
