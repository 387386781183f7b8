# shellcheck shell=bash disable=SC2154 # `cache` comes from tools.sh.
# Running Cargo for the browser.

wasm_target=wasm32-unknown-unknown
# Set where Debian's compiler has to stand in for rustup's.
wasm_sysroot=""

need_wasm_target() {
  [ ! -d "$(rustc --print sysroot)/lib/rustlib/$wasm_target" ] || return 0
  say "Adding the WebAssembly target"
  rustup target add "$wasm_target" >&2 || build_wasm_library
}

# Where rustup cannot download, Debian's packages have a compiler with its library's source.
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

# Takes a Cargo command, a package, and further arguments.
wasm_cargo() {
  local arguments=("$1" --locked --target "$wasm_target" --package "${@:2}")
  if [ -z "$wasm_sysroot" ]; then
    CARGO_TARGET_DIR="$cache/web" cargo "${arguments[@]}"
    return
  fi
  local linker
  linker="$(rustc --print target-libdir)/../bin/rust-lld"
  # Cargo looks for `cargo clippy` in its home first, unless that is further down the PATH.
  PATH="/usr/bin:$PATH" RUSTC=/usr/bin/rustc CARGO_TARGET_DIR="$cache/web" \
    CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS="--sysroot $wasm_sysroot --cfg erase_components" \
    CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER="$linker" /usr/bin/cargo "${arguments[@]}"
}
