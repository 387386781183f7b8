# shellcheck shell=bash
# Building the web app and the server. Source this from the root of the repository.

source scripts/lib/tools.sh
source scripts/lib/web-tools.sh
source scripts/lib/wasm.sh

# Always name the packages: building the whole workspace would merge Leptos's browser and server features.
server_cargo() { host_cargo "$1" --package rolebook "${@:2}"; }
# The server and every crate below it.
crates_cargo() {
  server_cargo "$1" --package=rolebook-{api,connection,connectors,formats,model,private-folder,protocols,rules,services,store} "${@:2}"
}
host_cargo() {
  CARGO_TARGET_DIR="$cache/host" CXX="${CXX:-$cache/bin/joining-compiler.sh}" \
    cargo "$1" --locked --config scripts/lib/server-profile.toml "${@:2}"
}
# For one crate that needs no database. It has its own target directory, so it never waits for a build of the server.
quick_cargo() { CARGO_TARGET_DIR="$cache/quick" cargo "$1" --locked --package "rolebook-$2" "${@:3}"; }
bundle_cargo() { CARGO_TARGET_DIR="$cache/bundle" cargo "$1" --locked --package rolebook-bundle "${@:2}"; }

prepare_build() {
  need_rust
  need_native_compiler
  need_wasm_target
  mkdir -p "$cache/bin" dist
  # Cargo compiles RocksDB again when the compiler's path changes, so all checkouts call this copy.
  cp scripts/lib/joining-compiler.sh "$cache/bin/joining-compiler.$$"
  mv "$cache/bin/joining-compiler.$$" "$cache/bin/joining-compiler.sh"
  claim_cache
}

# Checkouts share the cache, and Cargo compares only file times. If another checkout built last, this touches the
# sources, or Cargo would take that build for up to date.
claim_cache() {
  mkdir -p "$cache"
  if [ "$(cat "$cache/checkout" 2>/dev/null)" != "$PWD" ]; then
    find app crates frontend server tools -name '*.rs' -exec touch {} +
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
    # There are no examples. Asking for them gives the dependencies the same features as in the tests, so that both
    # share one build of the database.
    crates_cargo build --bin rolebook --examples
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
