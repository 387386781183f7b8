#!/usr/bin/env bash
# The C++ compiler for Cargo's builds. Most of RocksDB's compile time goes into reading the same headers for each
# source file, so this script compiles the files in groups, as RocksDB's own `make unity.a` does. The first file of a
# group includes the others, and those compile to empty objects. Set CXX to build without this script.
set -euo pipefail

group_size=42
list=rocksdb_lib_sources.txt
file="${!#}"
if [ "$(uname)" != Linux ] || [ ! -f "$list" ] || ! grep --quiet --line-regexp --fixed-strings -- "${file#rocksdb/}" "$list"; then
  exec c++ "$@"
fi

# Leave out build_version.cc, because the crate compiles its own copy of that file.
grep --invert-match build_version.cc "$list" |
  awk -v wanted="${file#rocksdb/}" -v size="$group_size" '
    (NR - 1) % size == 0 { leads = ($0 == wanted) }
    leads { printf "#include \"rocksdb/%s\"\n", $0 }' |
  c++ "${@:1:$#-1}" -x c++ -
