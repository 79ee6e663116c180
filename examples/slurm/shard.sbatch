#!/bin/sh
#SBATCH --job-name=mssp-sweep
#SBATCH --cpus-per-task=1
#SBATCH --mem-per-cpu=2000
#SBATCH --time=01:00:00
set -eu
shards=$1
shift
# The solvers know the machine's memory, not the job's share of it.
exec mssp sweep --shard "$SLURM_ARRAY_TASK_ID/$shards" \
    --store "shard-$SLURM_ARRAY_TASK_ID-of-$shards.db" \
    --workers "$SLURM_CPUS_PER_TASK" --memory-limit "$((SLURM_MEM_PER_CPU / 2))" -- "$@"
