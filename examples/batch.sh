#!/usr/bin/env bash
# Fit every station in some files or folders, and write a table and a report.
# Usage: examples/batch.sh OUTPUT_FOLDER PATH...
set -euo pipefail
out=$1
shift
mkdir -p "$out"

# Status 3 means that the run finished but some stations failed; they are listed in the output.
tolerating_failed_stations() { "$@" || [ $? -eq 3 ]; }

tolerating_failed_stations hydrofreq region "$@" -T 10,100,1000 -o "$out/floods.csv"
tolerating_failed_stations hydrofreq report "$@" -T 10,100,1000 -o "$out/index.html"
