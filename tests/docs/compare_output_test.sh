#!/usr/bin/env bash
# The comparison of shown and printed output must pass what is only cut or rounded, and fail what is stale.
set -euo pipefail
compare=$(dirname "$0")/compare_output.awk
printed='2 points\n\n  H1   tau = 2.154283  l1 -0.11  stable\n  H2   tau = 1.570796\nWritten\n'
failures=0

# expect same|other SHOWN
expect() {
  local verdict=same
  awk -f "$compare" <(printf '%b' "$2") <(printf '%b' "$printed") >/dev/null || verdict=other
  [[ $verdict != "$1" ]] || return 0
  echo "Taken for $verdict: $2"
  failures=$((failures + 1))
}

expect same "$printed"
expect same '...\nH2 tau = 1.570797\n...'
expect same '2 points\n...\nH1 tau = 2.154283 ...\n...\nWritten\n...'
expect other '3 points\n...'
expect other '2 points'
expect other '2 points\nH2 tau = 1.570796\n...'
expect other '...\nH2 tau = 1.571796\n...'
expect other '...\nH2 tau = 1.570796\n...\nH1 ...\n...'
expect other '...\nH1 tau = 2.154283 l1 0.11 stable\n...'
expect other '...\nH1 tau = 2.154283 l1 -0.12 stable\n...'
expect other '...\nH1 tau = 2.154283 l1 -0.11 unstable\n...'
expect other '...\nH1 tau = 2.154283 l1 -0.11\n...'
expect other '...\nWritten\nand more'
((failures == 0))
