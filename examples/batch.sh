#!/usr/bin/env bash
# Fit every station in some files or folders, and write a table, JSON and a report.
# Usage: [BASELINE=floods.json] [ACCEPT="CODE ..."] examples/batch.sh OUTPUT_FOLDER PATH...
#
# Each variable turns on a check. If one fails, everything is still written and the status is 3.
# BASELINE  the floods.json of the last accepted run: no flood may have moved by over 5% since
# ACCEPT    the warnings that have been reviewed: there may be no other, and no failed station
set -euo pipefail
out=$1
shift
mkdir -p "$out"

# Status 3 means that the run finished but something needs attention; the output lists it.
status=0
tolerate() { "$@" || [ $? -eq 3 ]; }
check() { "$@" || { [ $? -eq 3 ] && status=3; }; }
# The JSON's run gives the warnings, so the others speak only if they stop.
quietly() {
    local said
    said=$(tolerate "$@" 2>&1) || { echo "$said" >&2; return 1; }
}

quietly hydrofreq region "$@" -T 10,100,1000 -o "$out/floods.csv"
quietly hydrofreq report "$@" -T 10,100,1000 -o "$out/index.html"

if [ -n "${ACCEPT+set}" ]; then
    review=(--strict)
    for code in $ACCEPT; do review+=(--accept "$code"); done
    check hydrofreq region "$@" -T 10,100,1000 -o "$out/floods.json" "${review[@]}"
else
    tolerate hydrofreq region "$@" -T 10,100,1000 -o "$out/floods.json"
fi
if [ -n "${BASELINE-}" ]; then
    check hydrofreq compare "$BASELINE" "$out/floods.json" --tolerance 5% -o "$out/changes.md"
fi
exit $status
