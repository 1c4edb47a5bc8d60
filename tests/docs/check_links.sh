#!/usr/bin/env bash
# Each link within the README and the manual must lead to a file and a heading, and each page and picture must be linked.
set -euo pipefail
shopt -s globstar
export LC_ALL=C
cd "$(dirname "$0")/../.."
declare -A linked=([README.md]=1)
failures=0

fail() {
  echo "$1"
  failures=$((failures + 1))
}

# shellcheck disable=SC2016 # The backticks are Markdown's.
prose() { sed '/^```/,/^```/d' "$1"; }

anchors() { prose "$1" | sed -n 's/^#\+ //p' | tr '[:upper:] ' '[:lower:]-' | tr -cd 'a-z0-9_\n\200-\377-'; }

# shellcheck disable=SC2016
links() { prose "$1" | sed 's/`[^`]*`//g' | grep -oE '\]\([^) ]+\)' | sed 's/^..//; s/.$//' | grep -v '^https\?:'; }

for page in README.md docs/**/*.md; do
  while read -r link; do
    file=$page
    [[ $link == '#'* ]] || file=$(realpath -m --relative-to=. "$(dirname "$page")/${link%%#*}")
    linked[$file]=1
    if [[ ! -e $file ]]; then
      fail "$page: no such file: $link"
    elif [[ $link == *'#'* ]] && ! grep -qxFe "${link#*#}" <(anchors "$file"); then
      fail "$page: no such heading: $link"
    fi
  done < <(links "$page")
done
for file in docs/**/*.*; do
  [[ -v linked[$file] ]] || fail "$file: no page links to it"
done
echo "${#linked[@]} files linked, $failures failed"
((failures == 0))
