#!/bin/sh
# Factors one hard number in shards under GNU parallel, and then merges them.
#
#   parallel-number.sh NUMBER SHARDS DIR [OPTION OF PARALLEL]...
#
# For other hosts over ssh, give a relative DIR and add `-S host1,host2,: --return DIR/`.
# Run it again to resume.
set -eu
: "${3:?usage: parallel-number.sh NUMBER SHARDS DIR [OPTION OF PARALLEL]...}"
number=$1 shards=$2 state=$3
shift 3
seq "$shards" |
    parallel --quote "$@" rho -q -j 1 --state "$state" --shard "{}/$shards" -n "$number" > /dev/null ||
    echo "A shard failed. The merge makes up for it." >&2
exec rho --state "$state" -n "$number"
