//! Builds the web app with Trunk for rust-embed to embed, so that `cargo install` alone gives a whole binary.
//!
//! A debug build in the checkout skips this and serves `dist/` from disk, so a changed view rebuilds no server code.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// What the web app is made from. Trunk.toml watches the same folders.
const SOURCE_FOLDERS: [&str; 6] = ["app", "crates/api", "crates/model", "frontend", "public", "style"];
const BUILD_SETUP: [&str; 4] = ["Cargo.lock", "Cargo.toml", "Trunk.toml", "tools/bundle"];
/// These variables describe the server's build, and must not reach the build for the browser.
const SERVER_VARIABLES: [&str; 4] =
    ["CARGO_ENCODED_RUSTFLAGS", "RUSTFLAGS", "CARGO_BUILD_TARGET", "RUSTC_WORKSPACE_WRAPPER"];

fn main() -> Result<(), Box<dyn Error>> {
    let output = PathBuf::from(env::var("OUT_DIR")?);
    let embedded = output.join("dist");
    println!("cargo::rustc-env=WEB_APP_EMBEDDED={}", embedded.display());

    // The checkout's .cargo/config.toml sets this variable. `cargo install --git` does not read that file.
    println!("cargo::rerun-if-env-changed=WEB_APP_ON_DISK");
    if let Ok(folder) = env::var("WEB_APP_ON_DISK")
        && env::var("PROFILE")? == "debug"
    {
        println!("cargo::rustc-env=WEB_APP_FOLDER={folder}");
        // The folder to embed stays empty, but rust-embed demands that it exists.
        return Ok(fs::create_dir_all(embedded)?);
    }
    if env::var_os("CARGO_CFG_DEBUG_ASSERTIONS").is_some() {
        return Err("rust-embed embeds no files while debug assertions are on; turn them off for this build".into());
    }
    build_web_app(&output, &embedded)
}

fn build_web_app(output: &Path, destination: &Path) -> Result<(), Box<dyn Error>> {
    for source in SOURCE_FOLDERS.into_iter().chain(BUILD_SETUP) {
        println!("cargo::rerun-if-changed=../{source}");
    }
    // The web app needs a target directory of its own, because the running Cargo has locked the server's.
    let cache = env::var_os("WEB_APP_CACHE").map_or_else(|| output.join("cache"), PathBuf::from);
    let mut command = Command::new("bash");
    command
        .arg("../scripts/lib/release-web-app.sh")
        .arg(destination)
        .env("CARGO_TARGET_DIR", cache)
        .stdout(std::io::stderr());
    for name in SERVER_VARIABLES {
        command.env_remove(name);
    }
    if command.status()?.success() { Ok(()) } else { Err("the web app could not be built; the cause is above".into()) }
}
