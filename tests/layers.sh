#!/usr/bin/env bash
# Each folder of the library includes only the folders that its CMakeLists.txt says it USES, and the command only
# public headers. The linker cannot tell this of code that lives in headers.
set -euo pipefail
cd "$(dirname "$(realpath "$0")")/.."

status=0
# refuse FOLDER ALLOWED: prints the includes under FOLDER whose first component is not in ALLOWED, a regular expression.
refuse() {
  if grep -rnE --include='*.[ch]pp' '^#include "[a-z_]+/' "$1" | grep -vE "#include \"($2)/"; then status=1; fi
}

for folder in lib/*/; do
  read -ra uses < <(tr '\n' ' ' <"$folder/CMakeLists.txt" | sed -nE 's/.*USES([a-z ]*).*/\1/p' && echo)
  refuse "$folder" "$(IFS='|' && echo "taufold|$(basename "$folder")|${uses[*]}")"
done
refuse continuation 'taufold|continuation'
refuse apps 'apps'
exit $status
