#!/usr/bin/env bash
# snapshot.sh FOLDER: makes a repository of the project's files as they are now, committed or not.
set -euo pipefail
root=$(realpath "$(dirname "$0")/../..")
mkdir "$1"
(cd "$root" && git ls-files -z --cached --others --exclude-standard | tar --null --ignore-failed-read -T - -c) | tar -x -C "$1"
git -C "$1" init --quiet --initial-branch=main
git -C "$1" add --all
git -C "$1" -c user.name=check -c user.email=check@localhost commit --quiet --message=Snapshot
