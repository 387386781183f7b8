# shellcheck shell=bash
# Building the web app and the server. Source this from the root of the repository.

source scripts/lib/tools.sh
source scripts/lib/wasm.sh

# Always by package: building the whole workspace would merge Leptos's browser and server features.
server_cargo() { CARGO_TARGET_DIR="$cache/host" cargo "$1" --locked --package rolebook "${@:2}"; }
domain_cargo() { CARGO_TARGET_DIR="$cache/quick" cargo "$1" --locked --package rolebook-domain "${@:2}"; }
bundle_cargo() { CARGO_TARGET_DIR="$cache/bundle" cargo "$1" --locked --package rolebook-bundle "${@:2}"; }

prepare_build() {
  need_rust
  need_native_compiler
  need_wasm_target
  mkdir -p "$cache" dist
  # Cargo compares file times, and would take another checkout's newer build for this one's.
  if [ "$(cat "$cache/checkout" 2>/dev/null)" != "$PWD" ]; then
    find ./*/src ./*/tests -name '*.rs' -exec touch {} +
    echo "$PWD" >"$cache/checkout"
  fi
}

# Takes `debug` or `release`.
build_web_app() {
  local profile=dev folder=debug
  if [ "$1" = release ]; then profile=wasm folder=wasm; fi
  say "Building the web app (the first time: about 5 minutes on 2 cores)"
  wasm_cargo build rolebook-frontend --profile "$profile"
  bundle_cargo run --quiet --profile bundle -- "$cache/web/$wasm_target/$folder/rolebook-frontend.wasm"
}

# Takes `debug` or `release`, and sets `binary`.
build_server() {
  if [ "$1" = release ]; then
    say "Building the optimised server (the first time: about an hour on 2 cores)"
    # This file embeds the web app, whose new files Cargo cannot know of.
    touch server/src/http/assets.rs
    server_cargo build --release
  else
    say "Building the server (the first time: about 30 minutes on 2 cores, mostly for the database)"
    server_cargo build
  fi
  # shellcheck disable=SC2034 # For the scripts that source this one.
  binary="$cache/host/$1/rolebook"
}
