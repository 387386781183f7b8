#!/usr/bin/env bash
# Builds the optimised, precompressed web app into the given folder. The server's build script calls this.
set -euo pipefail
cd "$(dirname "$0")/../.."
source scripts/lib/build.sh

need_wasm_target
wasm_cargo build rolebook-frontend --profile wasm
bundle_cargo run --quiet --profile bundle -- "$cache/web/$wasm_target/wasm/rolebook-frontend.wasm" "$1" --compress
