#!/bin/sh
# Cargo calls this in place of the compiler, for Rolebook's own crates.
exec clippy-driver "$@" --deny warnings
