#!/usr/bin/env bash
# Fails if the modules of a crate use each other in a circle, or against the order of its layers.
#
#   scripts/lib/check-layers.sh [--strict] [--folders] [--layers LOWEST,...,HIGHEST] SOURCE_FOLDER...
#
# Run it from the root of the repository. Without arguments, it explains the options.
set -euo pipefail
source scripts/lib/tools.sh

CARGO_TARGET_DIR="$cache/quick" exec cargo run --quiet --locked --package rolebook-layers -- "$@"
