#!/bin/sh
#SBATCH --job-name=mssp-sweep
#SBATCH --cpus-per-task=1
#SBATCH --mem-per-cpu=2000
#SBATCH --time=01:00:00
set -eu
shards=$1
shift
# The sweep takes its workers and their memory from what Slurm has allocated.
exec mssp sweep --shard "$SLURM_ARRAY_TASK_ID/$shards" \
    --store "shard-$SLURM_ARRAY_TASK_ID-of-$shards.db" -- "$@"
