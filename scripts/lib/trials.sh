# shellcheck shell=bash disable=SC2154 # `cache` comes from tools.sh.
# The tests that take too long, or need too much set-up, for the default run.

slow() {
  FULL_SIZE=1 with_clippy crates_cargo test --test services -- upgrade::
  FULL_SIZE=1 browser accessibility delegation
}

faults() {
  say "Killing the server 100 times, and trying races, huge bodies and odd texts (about a quarter of an hour)"
  FULL_SIZE=1 with_clippy crates_cargo test --test services -- faults:: targets::chaos:: --nocapture
  full_disk
  fuzz "$@"
}

full_disk() {
  unshare --map-root-user --mount true 2>/dev/null ||
    fail "Filling a disk takes Linux's user namespaces, to mount a small one. The tests before it have passed."
  say "Filling a disk"
  mkdir -p "$cache/small-disk"
  # shellcheck disable=SC2016 # The inner shell expands these.
  SMALL_DISK="$cache/small-disk" with_clippy unshare --map-root-user --mount bash -c \
    'mount -t tmpfs -o size=64m tmpfs "$SMALL_DISK" && source scripts/lib/build.sh && crates_cargo test --test services -- --ignored full_disk'
}

# The flags are those of cargo-fuzz, without the sanitizer, which needs a nightly compiler.
fuzz() {
  local seconds="${1:-180}" host option target program flags="--cfg fuzzing -Cpasses=sancov-module"
  host="$(rustc --print host-tuple)"
  for option in level=4 inline-8bit-counters pc-table trace-compares; do
    flags+=" -Cllvm-args=-sanitizer-coverage-$option"
  done
  for target in query ldif realm assignments ldap; do
    say "Fuzzing the $target parser for $seconds seconds; an input that fails is kept in $cache/fuzz"
    mkdir -p "$cache/fuzz/$target"
    # One program reads all files for import. Its seeds decide which reader it explores.
    program=import
    case "$target" in
      ldif) cp samples/*.ldif "$cache/fuzz/ldif" ;;
      realm) cp samples/*-realm.json "$cache/fuzz/realm" ;;
      *) cp "tools/fuzz/seeds/$target"/* "$cache/fuzz/$target" ;;
    esac
    if [ "$target" = query ] || [ "$target" = ldap ]; then program="$target"; fi
    RUSTFLAGS="$flags" quick_cargo run fuzz --profile fuzz --target "$host" --bin "$program" -- "$cache/fuzz/$target" \
      -max_total_time="$seconds" -max_len=8192 -timeout=10 -artifact_prefix="$cache/fuzz/" -verbosity=0 -print_funcs=0 -print_final_stats=1
  done
}

samba() {
  [ "$(id -u)" = 0 ] || fail "Samba and its network namespace need root."
  { has samba-tool && has ip && [ -x /usr/sbin/winbindd ]; } ||
    apt_install samba samba-ad-dc samba-ad-provision samba-dsdb-modules samba-vfs-modules winbind iproute2 ||
    fail "Install Samba as a domain controller, then run this again."
  with_clippy crates_cargo test --test services --no-run
  say "Setting up Samba in a network namespace that has only loopback (about a minute)"
  OWN_NETWORK=1 with_clippy unshare --net bash -c \
    'ip link set lo up && source scripts/lib/build.sh && crates_cargo test --offline --test services -- --ignored --test-threads 1 on_samba'
}

peers() {
  [ "$(id -u)" = 0 ] || fail "nslcd and its mount namespace need root."
  local programs="$cache/tools/peers" package
  for package in gitea oauth2-proxy; do
    [ -x "$programs/$package/bin/$package" ] || conda_install "$programs/$package" "$package" ||
      fail "Install micromamba, which gets $package from conda-forge, then run this again."
  done
  # Unpacked and not installed, which would start services and change how this machine looks up users.
  [ -x "$unpacked/usr/sbin/nslcd" ] || unpack_package apache2-bin libapache2-mod-auth-openidc libnss-ldapd nslcd ||
    fail "Debian's packages of Apache and nslcd could not be unpacked."
  local triplet
  triplet="$(gcc -print-multiarch)"
  PEERS_PATH="$programs/gitea/bin:$programs/oauth2-proxy/bin:$unpacked/usr/sbin:$PATH" \
    PEERS_LIBRARIES="$unpacked/usr/lib/$triplet:$unpacked/lib/$triplet" APACHE_MODULES="$unpacked/usr/lib/apache2/modules" \
    browser --config peers --grep "${1:-.}"
}

cluster() {
  if ! SURREAL="$(command -v surreal)"; then
    say "Building a SurrealDB server, as there is no surreal on your PATH (the first time: about 20 minutes on 2 cores)"
    RUSTC_WORKSPACE_WRAPPER="$PWD/scripts/lib/clippy-wrapper.sh" CARGO_TARGET_DIR="$cache/database" \
      cargo build --locked --manifest-path tools/database/Cargo.toml
    SURREAL="$cache/database/debug/surreal"
  fi
  say "Running three nodes on $SURREAL (some minutes)"
  SURREAL="$SURREAL" with_clippy crates_cargo test --test services -- --ignored --test-threads 1 "cluster::${1:-}"
}
