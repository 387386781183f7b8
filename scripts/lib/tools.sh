# shellcheck shell=bash
# Finds the tools that building and testing need, and installs those that are missing.

# The cache is outside the checkout, so that a fresh clone does not compile SurrealDB again.
cache="${CARGO_TARGET_DIR:-${XDG_CACHE_HOME:-$HOME/.cache}/rolebook}"
case "$cache" in /*) ;; *) cache="${started_in:-$PWD}/$cache" ;; esac
# Debian packages are unpacked here if the user has no right to install them.
unpacked="$cache/packages"
PATH="$PATH:${CARGO_HOME:-$HOME/.cargo}/bin:$unpacked/usr/bin"

say() { printf '\n==> %s\n' "$*" >&2; }
fail() { printf 'error: %s\n' "$*" >&2; exit 1; }
has() { command -v "$1" >/dev/null 2>&1; }

as_root() {
  if [ "$(id -u)" = 0 ]; then
    "$@"
  elif has sudo && { sudo -n true 2>/dev/null || [ -t 0 ]; }; then
    sudo "$@"
  else
    return 1
  fi
}

apt_install() {
  as_root apt-get update -qq >&2 &&
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

# Takes the package's name for apt, dnf, pacman and Homebrew.
install_package() {
  say "Installing $1 (about a minute)"
  if has apt-get; then
    apt_install "$1"
  elif has dnf; then
    as_root dnf install -y "$2" >&2
  elif has pacman; then
    as_root pacman -S --needed --noconfirm "$3" >&2
  elif has brew; then
    brew install "$4" >&2
  else
    return 1
  fi
}

# Unpacks a Debian package and its missing dependencies into the cache, which needs no privileges.
unpack_package() {
  has apt-get || return 1
  say "Unpacking $* into $unpacked"
  local lists="$unpacked/apt/lists" archives="$unpacked/apt/archives" archive
  local options=(-qq -o "Dir::State::Lists=$lists" -o "Dir::Cache=$unpacked/apt" -o "Dir::Cache::Archives=$archives" -o Debug::NoLocking=1)
  mkdir -p "$lists/partial" "$archives/partial"
  apt-get "${options[@]}" update >/dev/null 2>&1 || return 1
  apt-get "${options[@]}" install -y --download-only --no-install-recommends "$@" >&2 || return 1
  for archive in "$archives"/*.deb; do
    dpkg --extract "$archive" "$unpacked" && rm "$archive"
  done
}

need_rust() {
  has cargo || fail "Rust is missing. Install it with rustup (https://rustup.rs), then run this again."
  has rustup || return 0
  local wanted found
  wanted="$(sed -n 's/^rust-version = "1\.\([0-9]*\)"/\1/p' Cargo.toml)"
  found="$(rustc --version | sed 's/^rustc 1\.\([0-9]*\).*/\1/')"
  if [ "$found" -lt "$wanted" ]; then
    say "Installing Rust 1.$wanted beside your default toolchain (a minute)"
    rustup toolchain install "1.$wanted" --profile minimal >&2
    export RUSTUP_TOOLCHAIN="1.$wanted"
  fi
}

need_rust_linters() {
  cargo fmt --version >/dev/null 2>&1 || rustup component add rustfmt >&2
  cargo clippy --version >/dev/null 2>&1 || rustup component add clippy >&2
}

first_libclang() {
  { find "$@" -maxdepth 3 \( -name 'libclang.so*' -o -name 'libclang-[0-9]*.so*' \) 2>/dev/null || true; } | sed -n 1p
}

# RocksDB is C++, and its bindings are generated with libclang.
need_native_compiler() {
  if [ "$(uname)" = Darwin ]; then
    xcode-select -p >/dev/null 2>&1 || fail "Run 'xcode-select --install', then run this again."
    return 0
  fi
  has c++ || install_package build-essential gcc-c++ base-devel gcc || fail "Install a C++ compiler, then run this again."
  [ -z "${LIBCLANG_PATH:-}$(first_libclang /usr/lib /usr/lib64 /usr/local/lib)" ] || return 0
  if [ -z "$(first_libclang "$unpacked/usr/lib")" ]; then
    install_package libclang-dev clang-devel clang llvm && return 0
    unpack_package libclang-dev || fail "Install libclang (libclang-dev or clang-devel), then run this again."
  fi
  LIBCLANG_PATH="$unpacked/usr/lib/$(c++ -print-multiarch)"
  # An unpacked libclang does not find its own headers, so give it those of the C++ compiler.
  BINDGEN_EXTRA_CLANG_ARGS="-I$(c++ -print-file-name=include)"
  export LIBCLANG_PATH BINDGEN_EXTRA_CLANG_ARGS LD_LIBRARY_PATH="$LIBCLANG_PATH${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
}

need_shellcheck() {
  has shellcheck || install_package shellcheck ShellCheck shellcheck shellcheck || unpack_package shellcheck ||
    fail "Install ShellCheck, then run this again."
}

need_node() {
  has npm || install_package npm npm npm node || fail "Install Node.js, then run this again."
  if [ "$(node --print 'parseInt(process.versions.node)')" -lt 20 ]; then
    if [ ! -x "$cache/node/node_modules/.bin/node" ]; then
      say "Fetching Node.js 22 into $cache/node, since yours is older (a minute)"
      npm install --prefix "$cache/node" --no-audit --no-fund --loglevel=error node@22 npm@10 >&2
    fi
    PATH="$cache/node/node_modules/.bin:$PATH"
  fi
}

need_node_packages() {
  need_node
  if [ ! end2end/node_modules/.package-lock.json -nt end2end/package-lock.json ]; then
    say "Installing Playwright and the linters (some seconds)"
    (cd end2end && npm ci --no-audit --no-fund --loglevel=error >&2)
  fi
}

chromium_starts() {
  (cd end2end && node --eval "require('@playwright/test').chromium.launch().then((browser) => browser.close())" 2>/dev/null)
}

# Sets CHROMIUM, or leaves it empty for the browser that Playwright downloads.
need_chromium() {
  local name
  # Debian's headless shell runs the journeys with a quarter less processor time than the whole browser. Ubuntu lacks it,
  # and its chromium package only installs a snap.
  if [ -z "${CHROMIUM:-}" ] && ! has chromium-headless-shell && [ -f /etc/debian_version ] && ! grep -qi ubuntu /etc/os-release; then
    install_package chromium-headless-shell || has chromium || install_package chromium || true
  fi
  for name in "${CHROMIUM:-}" chromium-headless-shell chromium chromium-browser google-chrome; do
    if has "$name"; then
      CHROMIUM="$(command -v "$name")"
      export CHROMIUM
      return 0
    fi
  done

  say "Fetching Playwright's Chromium, unless it is there (a minute)"
  (cd end2end && npx playwright install chromium >&2) || fail "Install Chromium, then run this again."
  chromium_starts && return 0
  say "Installing the system libraries that Chromium needs (a minute)"
  (cd end2end && as_root env PATH="$PATH" npx playwright install-deps chromium >&2) || true
  chromium_starts || fail "Chromium does not start. Install it with your package manager, then run this again."
}

# The tests of targets run OpenLDAP, and those of backups the age program.
need_test_peers() {
  has age || install_package age age age age || unpack_package age || fail "Install age, then run this again."
  [ -x /usr/sbin/slapd ] && has ldapsearch && return 0
  say "Installing OpenLDAP (about a minute)"
  # Debian would otherwise set up a directory of its own, and serve it.
  { echo 'slapd slapd/no_configuration boolean true' | as_root debconf-set-selections && apt_install slapd ldap-utils; } ||
    fail "Install OpenLDAP as Debian lays it out (slapd and ldap-utils), then run this again."
}

# The journeys run scim2-tester, scim2-server and the mail server aiosmtpd. They make the mail server's certificate with OpenSSL.
need_python_tools() {
  export PYTHON_TOOLS="$cache/python"
  has openssl || install_package openssl openssl openssl openssl || fail "Install OpenSSL, then run this again."
  has python3 || install_package python3 python3 python python || fail "Install Python 3, then run this again."
  ! PYTHONPATH="$PYTHON_TOOLS" python3 -c 'import aiosmtpd, scim2_cli, scim2_server' 2>/dev/null || return 0
  python3 -m pip --version >/dev/null 2>&1 || install_package python3-pip python3-pip python-pip python ||
    fail "Install pip for Python 3, then run this again."
  say "Installing aiosmtpd, scim2-tester and scim2-server into $PYTHON_TOOLS (some seconds)"
  rm -rf "$PYTHON_TOOLS"
  PIP_ROOT_USER_ACTION=ignore python3 -m pip install --quiet --no-warn-script-location --no-warn-conflicts --disable-pip-version-check \
    --target "$PYTHON_TOOLS" aiosmtpd==1.4.6 scim2-cli==0.6.0 scim2-tester==0.6.5 'scim2-server==0.8.*' >&2 ||
    fail "scim2-tester needs Python 3.11 or later. Put one first on your PATH, then run this again."
}
