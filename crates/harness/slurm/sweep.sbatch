#!/usr/bin/env bash
#SBATCH --job-name=tipfield
#SBATCH --array=1-8
#SBATCH --cpus-per-task=2
#
# Solves a parameter sweep as a Slurm job array. Each task solves one shard, and writes it to shares/TASK.
#
# Usage: sbatch [--array=1-N] sweep.sbatch CASE...
# Then:  tipfield report shares --out whole
#
# To repeat some of the N tasks, list them, and give N as SHARDS:
#   SHARDS=8 sbatch --array=3,5 sweep.sbatch CASE...
# If you submit a smaller array later, `report` ignores the shards that remain from the larger one.
set -euo pipefail
exec tipfield run "$@" --resume \
  --shard "$SLURM_ARRAY_TASK_ID/${SHARDS:-$SLURM_ARRAY_TASK_COUNT}" \
  --out "shares/$SLURM_ARRAY_TASK_ID" \
  --threads "${SLURM_CPUS_PER_TASK:-1}"
