#!/usr/bin/env bash
# The C++ compiler for Cargo's builds. RocksDB's sources spend most of their time on the same headers, so this
# compiles them in groups, as RocksDB's own `make unity.a` does: the first of a group includes the others, which
# become empty objects. Set CXX to build without it.
set -euo pipefail

group_size=42
list=rocksdb_lib_sources.txt
file="${!#}"
if [ "$(uname)" != Linux ] || [ ! -f "$list" ] || ! grep --quiet --line-regexp --fixed-strings -- "${file#rocksdb/}" "$list"; then
  exec c++ "$@"
fi

# The crate brings its own copy of the version's source.
grep --invert-match build_version.cc "$list" |
  awk -v wanted="${file#rocksdb/}" -v size="$group_size" '
    (NR - 1) % size == 0 { leads = ($0 == wanted) }
    leads { printf "#include \"rocksdb/%s\"\n", $0 }' |
  c++ "${@:1:$#-1}" -x c++ -
