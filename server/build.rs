//! Builds the web app and lists its files for embedding, so that `cargo install` alone gives a whole binary.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const SOURCES: [&str; 9] =
    ["api", "app", "domain/src", "frontend", "public", "style", "tools/bundle", "Cargo.lock", "Trunk.toml"];
/// Cargo sets these for the server's own target.
const NOT_FOR_THE_BROWSER: [&str; 4] =
    ["CARGO_ENCODED_RUSTFLAGS", "RUSTFLAGS", "CARGO_BUILD_TARGET", "RUSTC_WORKSPACE_WRAPPER"];

fn main() -> Result<(), Box<dyn Error>> {
    let output = PathBuf::from(env::var("OUT_DIR")?);
    println!("cargo::rerun-if-env-changed=WEB_APP_ON_DISK");
    let folder =
        env::var("WEB_APP_ON_DISK").ok().filter(|_| env::var("PROFILE").is_ok_and(|profile| profile == "debug"));
    let mut files = String::new();
    if folder.is_none() {
        let built = build_web_app(&output)?;
        for file in files_below(&built)? {
            writeln!(files, "({:?}, include_bytes!({file:?})),", file.strip_prefix(&built)?)?;
        }
    }
    let code = format!("static FOLDER: Option<&str> = {folder:?};\nstatic FILES: &[(&str, &[u8])] = &[{files}];\n");
    Ok(fs::write(output.join("web_app.rs"), code)?)
}

fn build_web_app(output: &Path) -> Result<PathBuf, Box<dyn Error>> {
    for source in SOURCES {
        println!("cargo::rerun-if-changed=../{source}");
    }
    // Not the target directory of this build, whose lock we would wait for.
    let cache = env::var_os("WEB_APP_CACHE").map_or_else(|| output.join("cache"), PathBuf::from);
    let built = output.join("dist");
    let mut command = Command::new("bash");
    command
        .arg("../scripts/lib/release-web-app.sh")
        .arg(&built)
        .env("CARGO_TARGET_DIR", cache)
        .stdout(std::io::stderr());
    for name in NOT_FOR_THE_BROWSER {
        command.env_remove(name);
    }
    if command.status()?.success() {
        Ok(built)
    } else {
        Err("the web app could not be built; the cause is above".into())
    }
}

fn files_below(path: &Path) -> std::io::Result<Vec<PathBuf>> {
    if path.is_file() {
        return Ok(vec![path.to_owned()]);
    }
    let mut files = Vec::new();
    for entry in fs::read_dir(path)? {
        files.extend(files_below(&entry?.path())?);
    }
    files.sort();
    Ok(files)
}
