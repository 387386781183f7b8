# shellcheck shell=bash
# Building the web app and the server. Source this from the root of the repository.

source scripts/lib/tools.sh
source scripts/lib/web-tools.sh
source scripts/lib/wasm.sh

# Always name a package: building the whole workspace would merge Leptos's browser and server features.
server_cargo() { CARGO_TARGET_DIR="$cache/host" cargo "$1" --locked --package rolebook "${@:2}"; }
domain_cargo() { CARGO_TARGET_DIR="$cache/quick" cargo "$1" --locked --package rolebook-domain "${@:2}"; }
bundle_cargo() { CARGO_TARGET_DIR="$cache/bundle" cargo "$1" --locked --package rolebook-bundle "${@:2}"; }
fuzz_cargo() { CARGO_TARGET_DIR="$cache/quick" cargo "$1" --locked --package rolebook-fuzz "${@:2}"; }
bench_cargo() { CARGO_TARGET_DIR="$cache/quick" cargo "$1" --locked --package rolebook-bench "${@:2}"; }

prepare_build() {
  need_rust
  need_native_compiler
  need_wasm_target
  mkdir -p "$cache" dist
  # Checkouts share the cache, and Cargo compares only file times. If another checkout built last, touch the
  # sources, or Cargo would take that build for up to date.
  if [ "$(cat "$cache/checkout" 2>/dev/null)" != "$PWD" ]; then
    find ./*/src ./*/tests server/build.rs -name '*.rs' -exec touch {} +
    echo "$PWD" >"$cache/checkout"
  fi
}

build_web_app() {
  need_trunk
  need_wasm_bindgen
  say "Building the web app (the first time: about 5 minutes on 2 cores)"
  (exec_trunk build)
}

# Takes `debug` or `release`, builds the server with its web app, and sets `binary`.
build_server() {
  if [ "$1" = release ]; then
    say "Building the optimised server and web app (the first time: about 30 minutes on 2 cores)"
    WEB_APP_CACHE="$cache" server_cargo build --release
  else
    build_web_app
    say "Building the server (the first time: about 20 minutes on 2 cores, mostly for the database)"
    server_cargo build
  fi
  # shellcheck disable=SC2034 # For the scripts that source this one.
  binary="$cache/host/$1/rolebook"
}

# Takes a working directory and the server's arguments. Runs the server and `trunk serve` until either of them ends.
serve_with_live_reload() {
  # Both addresses are those of Trunk.toml. The public URL makes links in mails and sign-on redirects lead to Trunk.
  (cd "$1" && ROLEBOOK_LISTEN=127.0.0.1:8080 ROLEBOOK_PUBLIC_URL=http://127.0.0.1:8081 exec "$binary" "${@:2}") &
  local server=$!
  exec_trunk serve &
  local trunk=$!
  # shellcheck disable=SC2064 # The ids are local, so they have to be expanded now.
  trap "kill $server $trunk 2>/dev/null || true; wait" EXIT
  say "For live reload, open http://127.0.0.1:8081/ once Trunk listens there"
  # macOS has Bash 3, which lacks `wait -n`.
  while kill -0 "$server" 2>/dev/null && kill -0 "$trunk" 2>/dev/null; do sleep 1; done
  fail "The server or Trunk has stopped; the cause is above."
}
