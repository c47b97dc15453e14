#!/bin/sh
# Factors one hard number as a Slurm job array of shards. A merge job makes up for any that failed,
# and leaves the result in DIR/result.txt.
#
#   slurm-number.sh NUMBER SHARDS DIR [OPTION OF SBATCH]...
#
# All nodes must see DIR. Run it again to resume.
set -eu
: "${3:?usage: slurm-number.sh NUMBER SHARDS DIR [OPTION OF SBATCH]...}"
export NUMBER="$1" SHARDS="$2" DIR="$3"
shift 3
mkdir -p "$DIR"
run='rho -j "${SLURM_CPUS_PER_TASK:-1}" --state "$DIR" -n "$NUMBER"'
array=$(sbatch --parsable --array "1-$SHARDS" --output "$DIR/shard-%a.log" "$@" \
    --wrap "$run"' --shard "$SLURM_ARRAY_TASK_ID/$SHARDS"')
sbatch --dependency "afterany:${array%%;*}" --output "$DIR/result.txt" "$@" --wrap "$run"
