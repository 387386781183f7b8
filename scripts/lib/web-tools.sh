# shellcheck shell=bash disable=SC2154 # `cache` comes from tools.sh.
# Finds Trunk and the programs that it calls, and installs those that are missing into the cache.

trunk_version=0.21.14
# The folders of the tools that were chosen, each followed by a colon.
web_tools_path=""

# Takes a program, a pattern for what its --version must print, and the folder that our own copy goes into.
# Succeeds if that copy or one on the PATH fits, and notes its folder in `web_tools_path`.
find_web_tool() {
  local program
  for program in "$3/bin/$1" "$(command -v "$1")"; do
    if [[ "$("$program" --version 2>/dev/null)" =~ $2 ]]; then
      web_tools_path+="$(dirname "$program"):"
      return 0
    fi
  done
  return 1
}

# Takes a folder and a package. Fails without micromamba, or if conda-forge lacks the package for this machine.
conda_install() {
  has micromamba && micromamba create --yes --quiet --prefix "$1" --override-channels --channel conda-forge "$2" >&2
}

# Takes a folder, and arguments for `cargo install`.
cargo_install() {
  cargo install --force --root "$1" --target-dir "$1/build" "${@:2}" >&2 && rm -rf "$1/build"
}

need_trunk() {
  local folder="$cache/tools/trunk-$trunk_version" pattern="^trunk $trunk_version\$"
  find_web_tool trunk "$pattern" "$folder" && return 0
  say "Installing Trunk into $folder (seconds with micromamba, otherwise about 5 minutes on 2 cores)"
  conda_install "$folder" "trunk=$trunk_version" || cargo_install "$folder" --locked --debug "trunk@$trunk_version" || true
  find_web_tool trunk "$pattern" "$folder" || fail "Install Trunk $trunk_version, then run this again."
}

# The program must have exactly the version of the wasm-bindgen library in Cargo.lock.
need_wasm_bindgen() {
  local version folder pattern
  version="$(sed -n '/^name = "wasm-bindgen"$/{n;s/^version = "\(.*\)"/\1/p;}' Cargo.lock)"
  folder="$cache/tools/wasm-bindgen-$version"
  pattern="^wasm-bindgen $version( |\$)"
  find_web_tool wasm-bindgen "$pattern" "$folder" && return 0
  say "Compiling wasm-bindgen into $folder (about 4 minutes on 2 cores)"
  # It rewrites the whole module after each change of a view, so it needs some optimisation.
  CARGO_PROFILE_RELEASE_OPT_LEVEL=1 cargo_install "$folder" --no-default-features --bin wasm-bindgen "wasm-bindgen-cli@$version" || true
  find_web_tool wasm-bindgen "$pattern" "$folder" || fail "Install wasm-bindgen-cli $version, then run this again."
}

# Only the optimised web app needs wasm-opt. Version 121 is the oldest that Rolebook has been built with.
need_wasm_opt() {
  local folder="$cache/tools/binaryen" pattern='^wasm-opt version (12[1-9]|1[3-9][0-9])'
  find_web_tool wasm-opt "$pattern" "$folder" && return 0
  say "Installing wasm-opt into $folder (some seconds)"
  if ! conda_install "$folder" 'binaryen>=121'; then
    need_node
    npm install --global --prefix "$folder" --no-audit --no-fund --loglevel=error binaryen@132 >&2 || true
  fi
  find_web_tool wasm-opt "$pattern" "$folder" || fail "Install Binaryen 121 or later, then run this again."
}
