#!/usr/bin/env bash
# cluster.sh TAUFOLD: a sweep on two MPI processes gives the same files as on one. Skips with status 77.
set -euo pipefail
taufold=$(realpath "$1")
if ! command -v mpirun >/dev/null || [[ ! -x $taufold-mpi ]]; then
  echo "Open MPI is not installed"
  exit 77
fi
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
sweep=(sweep data/models/two-delay-subsystem.ode --start y=2 --grid tau1=0:2:200 --grid tau2=0:10:200)

export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
"$taufold" "${sweep[@]}" --out "$scratch/alone"
mpirun --oversubscribe --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo -n 2 \
  "$taufold" "${sweep[@]}" --out "$scratch/shared"
diff -r "$scratch/alone" "$scratch/shared"
