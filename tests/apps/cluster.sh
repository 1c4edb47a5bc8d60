#!/usr/bin/env bash
# cluster.sh TAUFOLD openmpi|mpich: a sweep is shared among the processes of that MPI's launcher, or else refused.
# Skips with status 77.
set -euo pipefail
taufold=$(realpath "$1")
case $2 in
  openmpi)
    export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    banner="Open MPI|OpenRTE"
    options=(--oversubscribe --mca pml ob1 --mca btl "self,vader" --mca oob_tcp_if_include lo)
    ;;
  mpich)
    export UCX_TLS=self,sm
    banner=HYDRA
    options=(-launcher fork)
    ;;
esac
launcher=$(command -v "mpirun.$2" || command -v mpirun || true)
if [[ -z $launcher || ! $("$launcher" --version) =~ $banner || ! -x $taufold-mpi ]]; then
  echo "$2 is not installed"
  exit 77
fi
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
sweep=(sweep data/models/two-delay-subsystem.ode --grid tau1=0:2:40 --grid tau2=0:10:40)

# refused MESSAGE COMMAND...: the command fails with the message, and does not hang.
refused() {
  if timeout 60 "${@:2}" >"$scratch/log" 2>&1 || (($? == 124)); then return 1; fi
  grep -F "$1" "$scratch/log"
}

"$taufold" "${sweep[@]}" --out "$scratch/alone" >/dev/null
# More processes than blocks.
"$launcher" "${options[@]}" -n 10 "$taufold" "${sweep[@]}" --out "$scratch/shared" >"$scratch/log"
diff -r "$scratch/alone" "$scratch/shared"
[[ $(grep -c "Written to" "$scratch/log") == 1 ]]
refused "of a different model" "$launcher" "${options[@]}" -n 2 "$taufold" "${sweep[@]}" --rightmost --out "$scratch/shared"

# Without the programs for MPI, and with that of the other MPI.
cp "$taufold" "$scratch/taufold"
refused "cannot be started" "$launcher" "${options[@]}" -n 2 "$scratch/taufold" "${sweep[@]}"
if [[ $2 == openmpi && -x $taufold-mpich ]]; then
  cp "$taufold-mpich" "$scratch/taufold-mpi"
  UCX_TLS=self,sm refused "does not connect them" "$launcher" "${options[@]}" -n 2 "$scratch/taufold" "${sweep[@]}"
fi
