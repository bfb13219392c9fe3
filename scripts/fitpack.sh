#!/usr/bin/env bash
# Builds FITPACK from SciPy's source distribution, as the peer of the comparisons and the benchmark.
# Usage: fitpack.sh FOLDER      Leaves native.so, unoptimised.so, quadruple.so and, in netlib's manner, libfitpack.a.
set -euo pipefail
mkdir -p "$1/unpacked" "$1/source"
cd "$1"
# pip unpacks the archive, then fails for want of a build backend. The tree is all that we need.
TMPDIR=$PWD/unpacked python3 -m pip download -q --no-deps --no-binary scipy --no-build-isolation --no-clean \
    scipy==1.14.1 >pip.log 2>&1 || true
cp unpacked/pip-download-*/scipy*/scipy/interpolate/fitpack/*.f source || { cat pip.log && exit 1; }
rm -rf unpacked
# SciPy's CURFIT enters its worker with IER still 10, which spoils IOPT = 1.
sed -i '/^ *call fpcurf(/i\      ier = 0' source/curfit.f

compile=(gfortran -std=legacy -w -fPIC)
double=(-fdefault-real-8 -fdefault-double-8)
"${compile[@]}" -O3 -march=native "${double[@]}" -shared -Wl,-Bsymbolic source/*.f -o native.so
"${compile[@]}" -O0 -freal-8-real-16 -freal-4-real-16 -shared -Wl,-Bsymbolic source/*.f -o quadruple.so
"${compile[@]}" -O0 "${double[@]}" -c source/*.f
gfortran -shared -Wl,-Bsymbolic ./*.o -o unoptimised.so
ar rcs libfitpack.a ./*.o
rm ./*.o
