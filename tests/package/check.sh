#!/usr/bin/env bash
# check.sh SCRATCH: proves, outside the checkout, that the .deb works and that another project can use the library.
set -euo pipefail
root=$(realpath "$(dirname "$0")/../..")
mkdir -p "$1/package"
cd "$1/package"

echo "-- the package"
cmake --build "$root/build" >/dev/null
cpack --config "$root/build/CPackConfig.cmake" -B deb >/dev/null
dpkg-deb --field deb/*.deb Package Version Depends
dpkg-deb --extract deb/*.deb unpacked
prefix=$PWD/unpacked/usr
"$prefix/bin/taufold" diagram "$prefix/share/taufold/models/shared-prey.ode" --vary k1=0.1:200 --out diagram >/dev/null
test -s diagram/diagram.svg
"$prefix/bin/taufold" verify | tail -n 1

echo "-- cmake --install"
cmake --install "$root/build" --prefix "$PWD/installed" >/dev/null
diff <(cd installed && find . -type f | sort) <(cd "$prefix" && find . -type f | sort)
for header in installed/include/taufold/*.hpp; do
  c++ -std=c++20 -fsyntax-only -I installed/include -include "$header" -x c++ /dev/null
done

# consume FOLDER CMAKE_ARGUMENT...: builds and runs the examples as a project of their own.
consume() {
  cmake -S consumer -B "$1" -G Ninja "${@:2}" >/dev/null
  cmake --build "$1" --parallel "$(nproc)" >"$1.log" || { cat "$1.log"; return 1; }
  "$1/hopf_points"
  "$1/own_equations"
}
mkdir consumer
cp "$root/tests/package/CMakeLists.txt" "$root"/apps/examples/*.cpp consumer

echo "-- a consumer, by find_package"
consume found -DCMAKE_PREFIX_PATH="$PWD/installed"

echo "-- a consumer, by FetchContent"
"$root/tests/package/snapshot.sh" source
consume fetched -DTAUFOLD_URL="file://$PWD/source"
