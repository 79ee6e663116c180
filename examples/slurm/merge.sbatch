#!/bin/sh
#SBATCH --job-name=mssp-merge
#SBATCH --mem-per-cpu=2000
#SBATCH --time=00:30:00
set -eu
exec mssp store merge shard-*-of-"$1".db
