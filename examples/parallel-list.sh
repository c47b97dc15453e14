#!/bin/sh
# Factors a big file, one number a line, under GNU parallel. The results come in input order.
#
#   parallel-list.sh FILE [OPTION OF PARALLEL]... > RESULTS
#
# Add `-S host1,host2,:` to use other hosts over ssh; they need only `rho` on their PATH.
# A piece whose job fails or is killed is tried again.
set -eu
file=${1:?usage: parallel-list.sh FILE [OPTION OF PARALLEL]...}
shift
exec parallel --pipepart -a "$file" --block -8 --keep-order --retries 3 "$@" rho -j 1 -f factor
