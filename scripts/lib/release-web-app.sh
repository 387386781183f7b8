#!/usr/bin/env bash
# Builds the optimised, precompressed web app into the given folder. The server's build script calls this.
set -euo pipefail
cd "$(dirname "$0")/../.."
source scripts/lib/build.sh

need_wasm_target
need_trunk
need_wasm_bindgen
need_wasm_opt
exec_trunk build --release --dist "$1"
