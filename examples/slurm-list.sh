#!/bin/sh
# Factors a big file, one number a line, as a Slurm job array. A merge job does any piece that is
# missing, and leaves the results, in input order, in DIR/results.txt.
#
#   slurm-list.sh FILE PIECES DIR [OPTION OF SBATCH]...
#
# All nodes must see FILE and DIR. Use a new DIR for each FILE.
set -eu
: "${3:?usage: slurm-list.sh FILE PIECES DIR [OPTION OF SBATCH]...}"
export FILE="$1" PIECES="$2" DIR="$3"
shift 3
mkdir -p "$DIR"
# A piece gets its name only when it is whole. Status 1 for a refused entry leaves a piece without
# one, and so fails the merge.
piece='piece() {
    [ -f "$DIR/$1.txt" ] || {
        split -n "l/$1/$PIECES" "$FILE" | rho -j 1 -f factor > "$DIR/$1.part" &&
            mv "$DIR/$1.part" "$DIR/$1.txt"
    }
}'
array=$(sbatch --parsable --array "1-$PIECES" --output "$DIR/piece-%a.log" "$@" \
    --wrap "$piece"'; piece "$SLURM_ARRAY_TASK_ID"')
sbatch --dependency "afterany:${array%%;*}" --output "$DIR/merge.log" "$@" --wrap "$piece"'
    for k in $(seq "$PIECES"); do piece "$k" && cat "$DIR/$k.txt" || exit; done > "$DIR/results.part"
    mv "$DIR/results.part" "$DIR/results.txt"'
