#!/usr/bin/env bash
# wheel.sh SCRATCH ENVIRONMENT: builds the sdist and from it the wheel, and proves the wheel outside the checkout.
# The environment has Python and its tools. The compiler and the libraries are the system's: conda-forge's are so new
# that their wheel would not install on the system that built it.
set -euo pipefail
root=$(realpath "$(dirname "$0")/../..")
tools=$2/bin
mkdir "$1/wheel"
cd "$1/wheel"

echo "-- the sdist, and its wheel"
"$tools/python" -m build --no-isolation --sdist --outdir . "$root" >build.log 2>&1 || { cat build.log; exit 1; }
mkdir source
tar -xf taufold-*.tar.gz -C source --strip-components=1
# Built as the tests were, so that ccache has nearly all of it.
CCACHE_BASEDIR=$PWD/source CXX=c++ "$tools/pip" wheel --quiet --no-index --no-deps --no-build-isolation --wheel-dir plain \
  -C build-dir=build -C cmake.define.TAUFOLD_WERROR=ON -C cmake.define.CMAKE_CXX_COMPILER_LAUNCHER=ccache ./source
PATH=$tools:$PATH auditwheel repair --wheel-dir repaired plain/*.whl 2>repair.log || { cat repair.log; exit 1; }
ls -sh repaired/*.whl

echo "-- installed"
"$tools/python" -m venv --system-site-packages installed
PATH=$PWD/installed/bin:$PATH
pip install --quiet --no-index repaired/*.whl
# It takes nothing from the system but the C and C++ libraries.
if ldd installed/lib/python*/site-packages/taufold/_core*.so | grep -vE 'taufold\.libs/|linux-vdso|ld-linux|lib(c|m|dl|pthread|gcc_s|stdc\+\+)\.so'; then
  exit 1
fi
taufold verify | tail -n 1
TAUFOLD_COMMAND=$(command -v taufold) python -B -m pytest -q "$root/tests/python"
echo 'import taufold; omega: float | None = taufold.load("a.ode").diagram("a").points.of("hopf")[0].omega' >typed.py
python -m mypy --strict typed.py

echo "-- the notebook"
cp "$root/docs/tutorial.ipynb" .
python -m ipykernel install --sys-prefix >/dev/null 2>&1
IPYTHONDIR=$PWD/ipython JUPYTER_RUNTIME_DIR=$PWD/runtime python -c 'from nbclient.cli import main; main()' tutorial.ipynb
