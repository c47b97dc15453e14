#!/bin/sh
# Factors a big file, one number a line, under GNU parallel. The results come in input order.
#
#   parallel-list.sh FILE PIECES [OPTION OF PARALLEL]... > RESULTS
#
# For other hosts over ssh, add `-S host1,host2,: --transferfile {} --cleanup`.
set -eu
: "${2:?usage: parallel-list.sh FILE PIECES [OPTION OF PARALLEL]...}"
file=$1 count=$2
shift 2
pieces=$(mktemp -d pieces.XXXXXX)
trap 'rm -r "$pieces"' EXIT
split --elide-empty-files -n "l/$count" "$file" "$pieces/"
# A job that is killed is tried again. That needs real files: under --pipepart, a second try would
# get no input, and succeed.
parallel --keep-order --retries 3 "$@" rho -j 1 -f factor {} ::: "$pieces"/*
