#!/usr/bin/env bash
# Prints every genus in the LMFDB's range (rank n ≤ 32, |det| ≤ 32768/n, p ≥ q) as JSON Lines.
# Further arguments go to `quadlat genera`:  time scripts/lmfdb_range.sh --gram | wc -lc
set -euo pipefail
for rank in {1..32}; do
  for ((negative = 0; 2 * negative <= rank; negative++)); do
    quadlat genera --signature "$((rank - negative)),$negative" --det "1..$((32768 / rank))" --json "$@"
  done
done
