#!/usr/bin/env bash
# run_commands.sh [--redraw] TAUFOLD [PAGE...]: runs the commands that the README, the manual and --help show, or those
# of the given pages. With --redraw, it also replaces the pictures in docs/images by the ones that the commands draw.
#
# A page is run from top to bottom, in an empty folder that has data/ in it.
#   ```sh          its lines that start with taufold, build/taufold, ./run or cat are run, but for tests and benchmark
#   ```console     the same for its lines after "$ "; the lines below one are its output, with "..." for any left out
#   ```sh skip     is not run
#   ```LANG FILE   is saved as FILE, for the commands below it
# A command must succeed, unless its output is shown with a warning (exit status 1) or an error (2). Each picture in
# docs/images must be written, under its name, by a command of some page.
set -euo pipefail
shopt -s globstar nullglob
redraw=false
if [[ $1 == --redraw ]]; then
  redraw=true
  shift
fi
program=$(realpath "$1")
shift
here=$(realpath "$(dirname "$0")")
root=$(realpath "$here/../..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/bin" "$scratch/pictures"
ln -s "$program" "$scratch/bin/taufold"
PATH=$scratch/bin:$PATH
commands=0
outputs=0
failures=0

fail() {
  echo "$1"
  failures=$((failures + 1))
}

# run_line PLACE LINE SHOWN_OUTPUT
run_line() {
  local command status=0 expected=0
  case $2 in
    './run tests'* | './run benchmark'*) return 0 ;;
    'taufold '* | 'build/taufold '* | './run '*) command="taufold ${2#* }" ;;
    'cat '*) command=$2 ;;
    *) return 0 ;;
  esac
  commands=$((commands + 1))
  [[ $3 != *warning:* ]] || expected=1
  [[ $3 != *error:* ]] || expected=2
  timeout 300 bash -o pipefail -c "$command" >"$scratch/output" 2>&1 </dev/null || status=$?
  if ((status != expected)); then
    fail "$1: exit status $status: $2"
    tail -n 20 "$scratch/output"
  elif [[ $3 == *[![:space:]]* ]]; then
    outputs=$((outputs + 1))
    printf '%s' "$3" >"$scratch/shown"
    if ! LC_ALL=C awk -f "$here/compare_output.awk" "$scratch/shown" "$scratch/output"; then
      fail "$1: other output than is shown: $2"
      cat "$scratch/output"
    fi
  fi
}

# run_page NAME, with the page on standard input.
run_page() {
  cd "$(mktemp -d -p "$scratch")"
  cp -r "$root/data" .
  local line number=0 inside=false language label place='' command='' shown=''
  while IFS= read -r line; do
    number=$((number + 1))
    if [[ $line == '```'* ]]; then
      run_line "$place" "$command" "$shown"
      command=
      read -r language label <<<"${line:3}"
      if $inside; then inside=false; else inside=true; fi
      if [[ $label == *.* ]]; then : >"$label"; fi
    elif ! $inside || [[ $label == skip ]]; then
      continue
    elif [[ -n $label ]]; then
      printf '%s\n' "$line" >>"$label"
    elif [[ $command == *\\ ]]; then
      command=${command%\\}$line
    elif [[ $language == sh || $language == bash || ($language == console && $line == '$ '*) ]]; then
      run_line "$place" "$command" "$shown"
      place=$1:$number command=${line#\$ } shown=
    else
      shown+=$line$'\n'
    fi
  done
  local picture
  for picture in **/*.svg **/*.png; do
    if grep -qxF "${picture##*/}" "$scratch/wanted"; then cp "$picture" "$scratch/pictures"; fi
  done
}

help_examples() {
  echo '```sh'
  for command in "" $(taufold --help | sed -n 's/^  \([a-z]\+\)   .*/\1/p'); do
    taufold ${command:+"$command"} --help | sed -n '/^Example/,$s/^  //p'
  done
  echo '```'
}

whole_manual=("$root"/README.md "$root"/docs/**/*.md)
grep -ohE 'images/[a-z0-9-]+\.(svg|png)' "${whole_manual[@]}" | cut -d / -f 2 | sort -u >"$scratch/wanted"
pages=("${whole_manual[@]}")
if (($#)); then mapfile -t pages < <(realpath "$@"); fi
for page in "${pages[@]}"; do
  run_page "${page#"$root"/}" <"$page"
done
if (($# == 0)); then
  run_page --help < <(help_examples)
  while read -r picture; do
    [[ -f $scratch/pictures/$picture ]] || fail "docs/images/$picture: no command draws it"
  done <"$scratch/wanted"
fi
if $redraw; then cp -r "$scratch/pictures/." "$root/docs/images"; fi
echo "$commands commands, $outputs outputs compared, $failures failed"
((commands > 0 && failures == 0))
