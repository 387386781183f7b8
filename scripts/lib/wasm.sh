# shellcheck shell=bash disable=SC2154 # `cache` comes from tools.sh, and `web_tools_path` from web-tools.sh.
# Runs Cargo and Trunk with a compiler that has the WebAssembly target.

wasm_target=wasm32-unknown-unknown
# The standard library that we built for Debian's compiler. Empty if the usual compiler has the target.
wasm_sysroot=""

need_wasm_target() {
  [ ! -d "$(rustc --print sysroot)/lib/rustlib/$wasm_target" ] || return 0
  say "Adding the WebAssembly target"
  rustup target add "$wasm_target" >&2 || build_wasm_library
}

# For machines where rustup cannot download the target: installs Debian's compiler, which comes with the source of
# the standard library, and builds that library for WebAssembly.
build_wasm_library() {
  [ -x /usr/bin/cargo-clippy ] || apt_install rustc-web cargo-web rust-web-src rust-web-clippy ||
    fail "The Rust target $wasm_target is missing, and neither rustup nor apt could provide it."
  wasm_sysroot="$cache/sysroot-$(/usr/bin/rustc --version | cut -d' ' -f2)"
  local library="$wasm_sysroot/lib/rustlib/$wasm_target/lib" crate="$wasm_sysroot/empty"
  [ ! -d "$library" ] || return 0

  say "Building the standard library for WebAssembly (a minute)"
  mkdir -p "$crate/src" "$library.partial"
  echo >"$crate/src/lib.rs"
  printf '[package]\nname = "empty"\nedition = "2024"\n[workspace]\n[profile.release]\npanic = "abort"\n' >"$crate/Cargo.toml"
  # Link-time optimisation needs the embedded bitcode.
  (cd "$crate" && RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 RUSTFLAGS=-Cembed-bitcode=yes \
    /usr/bin/cargo build --release --target "$wasm_target" --target-dir target -Zbuild-std=std,panic_abort)
  find "$crate/target/$wasm_target/release/deps" \( -name '*.rlib' -o -name '*.rmeta' \) ! -name 'libempty-*' \
    -exec cp {} "$library.partial" \;
  mv "$library.partial" "$library"
}

# Points Cargo at the web app's target directory, and at Debian's compiler where that stands in. It changes the
# environment, so call it in a subshell.
use_wasm_compiler() {
  export CARGO_TARGET_DIR="$cache/web"
  [ -n "$wasm_sysroot" ] || return 0
  local linker
  linker="$(rustc --print target-libdir)/../bin/rust-lld"
  # /usr/bin has to come first on the PATH, or Debian's Cargo would run rustup's `cargo-clippy`.
  export PATH="/usr/bin:$PATH" CARGO=/usr/bin/cargo RUSTC=/usr/bin/rustc \
    CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS="--sysroot $wasm_sysroot --cfg erase_components" \
    CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER="$linker"
}

# Takes a Cargo command, a package, and further arguments.
wasm_cargo() (
  use_wasm_compiler
  cargo "$1" --locked --target "$wasm_target" --package "${@:2}"
)

# Replaces this shell with Trunk, so call it in a subshell. Call `need_trunk` and `need_wasm_bindgen` first.
exec_trunk() {
  use_wasm_compiler
  # Trunk refuses the usual NO_COLOR=1.
  [ -z "${NO_COLOR+set}" ] || export NO_COLOR=true
  # --offline keeps Trunk from downloading tools. Cargo still fetches missing crates, when Trunk reads the metadata.
  # The log goes to stderr, because stdout belongs to the `rolebook` command that scripts/run starts.
  PATH="$web_tools_path$PATH" exec trunk --offline --skip-version-check "$@" >&2
}
