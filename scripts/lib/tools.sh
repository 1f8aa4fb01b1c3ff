# Finds the tools that build and test Morsetto, and installs the missing ones.
# Sourced by the scripts beside it, from the project's root.

TRUNK_VERSION=0.21.14
LEPTOSFMT_VERSION=0.1.33
WASM_SPLIT_VERSION=0.2.4
WASM_TARGET=wasm32-unknown-unknown
RUSTUP_PATIENCE_SECONDS=90

# Outside the checkout, so that a second clone does not build the tools again.
TOOLS=${MORSETTO_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/morsetto}
mkdir -p "$TOOLS/bin"
export PATH="$TOOLS/bin:$PWD/node_modules/.bin:$PATH"

say() { printf '\n==> %s\n' "$*" >&2; }
fail() { printf 'error: %s\n' "$*" >&2; exit 1; }
have() { command -v "$1" >/dev/null 2>&1; }

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"
  elif have sudo; then sudo "$@"
  else fail "this step needs root: $*"
  fi
}

apt_install() {
  have apt-get || fail "please install these and run again: $*"
  say "Installing Debian packages: $*"
  as_root apt-get update -q
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -q -y --no-install-recommends "$@"
}

has_wasm_target() {
  local folder
  folder=$("$1" --print target-libdir --target $WASM_TARGET 2>/dev/null) || return 1
  compgen -G "$folder/libstd-*.rlib" >/dev/null
}

rustup_adds_wasm_target() {
  have rustup || return 1
  say "Adding the $WASM_TARGET target with rustup"
  if have timeout; then timeout $RUSTUP_PATIENCE_SECONDS rustup target add $WASM_TARGET
  else rustup target add $WASM_TARGET
  fi
}

# Debian's compiler comes with the standard library's source, so the wasm32 one can be built here.
build_wasm_library_for_debian_rust() {
  local sysroot host scratch library
  sysroot=$(rustc --print sysroot)
  host=$(rustc -vV | sed -n 's/^host: //p')
  library=$sysroot/lib/rustlib/$WASM_TARGET/lib
  scratch=$(mktemp -d)
  say "Building Rust's standard library for $WASM_TARGET (about a minute)"
  (
    cd "$scratch"
    cargo init --quiet --lib --vcs none --name placeholder
    RUSTC_BOOTSTRAP=1 RUSTFLAGS="-Cembed-bitcode=yes -Zforce-unstable-if-unmarked" \
      cargo build --release --target $WASM_TARGET --target-dir target -Zbuild-std=std,panic_abort
    cd target/$WASM_TARGET/release/deps
    rm -f libplaceholder-*
    as_root rm -rf "$library"
    as_root mkdir -p "$library" "$sysroot/lib/rustlib/$host/bin"
    as_root cp lib*.rlib lib*.rmeta "$library"
  )
  as_root ln -sf "$(command -v lld-22)" "$sysroot/lib/rustlib/$host/bin/rust-lld"
  rm -rf "$scratch"
}

use_debian_rust() {
  local folder=$TOOLS/debian-rust tool
  if ! { [ -x /usr/bin/rustc ] && [ -x /usr/bin/cargo-clippy ] && have lld-22; }; then
    apt_install rustc-web cargo-web rust-web-src rust-web-clippy rustfmt-web lld-22
  fi
  mkdir -p "$folder/bin"
  for tool in rustc rustdoc cargo cargo-clippy clippy-driver cargo-fmt rustfmt; do
    ln -sf "/usr/bin/$tool" "$folder/bin/$tool"
  done
  export PATH="$folder/bin:$PATH"
  # Cargo looks for `cargo-clippy` in its own home first unless that is on PATH.
  export PATH="$PATH:${CARGO_HOME:-$HOME/.cargo}/bin"
  hash -r
  if ! has_wasm_target rustc || [ "$(cat "$folder/version" 2>/dev/null)" != "$(rustc -V)" ]; then
    build_wasm_library_for_debian_rust
    rustc -V >"$folder/version"
  fi
  # Two compilers in one target folder would rebuild each other's work.
  export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target/debian}
}

need_rust() {
  have cc || apt_install build-essential
  if has_wasm_target rustc; then return; fi
  if [ ! -f "$TOOLS/debian-rust/version" ] && rustup_adds_wasm_target; then return; fi
  have apt-get || fail "Rust with the $WASM_TARGET target is needed: install rustup, then run again"
  say "Using Debian's Rust, because rustup cannot supply $WASM_TARGET here"
  use_debian_rust
}

need_rust_linters() {
  if cargo fmt --version >/dev/null 2>&1 && cargo clippy --version >/dev/null 2>&1; then return; fi
  say "Adding rustfmt and clippy with rustup"
  rustup component add rustfmt clippy
}

# Unoptimised: these tools build several times faster that way and run fast enough.
cargo_install() {
  env -u CARGO_TARGET_DIR CARGO_PROFILE_DEV_DEBUG=false cargo install --debug --force --root "$TOOLS" "$@"
}

need_trunk() {
  case $(trunk --version 2>/dev/null) in "trunk 0.21."*) return ;; esac
  say "Building Trunk $TRUNK_VERSION into $TOOLS (about 6 minutes, once)"
  cargo_install --locked trunk --version $TRUNK_VERSION
}

need_leptosfmt() {
  [ "$(leptosfmt --version 2>/dev/null)" = "leptosfmt $LEPTOSFMT_VERSION" ] && return
  say "Building leptosfmt $LEPTOSFMT_VERSION into $TOOLS (about a minute, once)"
  cargo_install --locked leptosfmt --version $LEPTOSFMT_VERSION
}

need_wasm_bindgen() {
  local version
  version=$(grep -A1 '^name = "wasm-bindgen"$' Cargo.lock | sed -n 's/^version = "\(.*\)"/\1/p')
  [ "$(wasm-bindgen --version 2>/dev/null)" = "wasm-bindgen $version" ] && return
  say "Building wasm-bindgen $version into $TOOLS (about 3 minutes, once)"
  cargo_install wasm-bindgen-cli --version "$version" --bin wasm-bindgen
}

need_wasm_split() {
  grep -qs "wasm_split_cli_support $WASM_SPLIT_VERSION " "$TOOLS/.crates.toml" && return
  say "Building wasm-split $WASM_SPLIT_VERSION into $TOOLS (about a minute, once)"
  cargo_install --locked wasm_split_cli_support --version $WASM_SPLIT_VERSION --features build-binary
}

need_node_packages() {
  { have node && have npm; } || apt_install nodejs npm
  node scripts/install-packages.mjs
}

need_browser() {
  local name
  [ -n "${CHROMIUM:-}" ] && return
  for name in chromium chromium-browser google-chrome; do have $name && return; done
  apt_install chromium fonts-dejavu-core
}

# WebKit needs a virtual screen, and one test ends a process of it.
need_other_browsers() {
  { have WebKitWebDriver && have xvfb-run && have xauth && have pkill; } ||
    apt_install webkit2gtk-driver xvfb xauth procps
  have firefox-esr || have firefox || apt_install firefox-esr
}

# An independent Modbus master, pairs of pseudo-terminals, and a made-up serial adapter for Chromium.
need_link_test_tools() {
  { have mbpoll && have socat && have umockdev-wrapper; } || apt_install mbpoll socat umockdev
}

need_build_tools() {
  need_rust
  need_trunk
  need_wasm_split
  need_wasm_bindgen
  need_node_packages
  hash -r
}

# In a folder of its own, so that a running `scripts/start` is not disturbed.
build_site() {
  export SITE_FOLDER=target/site
  mkdir -p target
  trunk build --offline=true --release --locked --dist $SITE_FOLDER
}

build_command() {
  cargo build --release --locked --package morsetto
  export MORSETTO=${CARGO_TARGET_DIR:-target}/release/morsetto
}
