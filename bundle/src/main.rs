//! Turns the compiled frontend into the `dist/` folder that the server serves.
//!
//! It does the part of Trunk's job that Rolebook needs. As a workspace member it always has the
//! locked version of wasm-bindgen, spares the installation of two tools, and writes no inline
//! script, which the Content-Security-Policy would refuse.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};
use wasm_bindgen_cli_support::Bindgen;

/// Run it in the root of the repository, with the path of the compiled `.wasm` file.
fn main() -> Result<()> {
    let module = std::env::args_os().nth(1).context("usage: rolebook-bundle WASM_FILE")?;
    let staging = Path::new("dist/staging");
    remove_if_present(staging)?;
    Bindgen::new().input_path(module).web(true)?.omit_default_module_path(false).out_name("app").generate(staging)?;

    // The numbers in their names put the style sheets in order.
    let styles: Vec<String> = files(Path::new("style"))?.iter().map(fs::read_to_string).collect::<Result<_, _>>()?;
    fs::write(staging.join("style.css"), styles.concat())?;
    fs::copy("frontend/start.js", staging.join("start.js"))?;
    for file in files(Path::new("public"))? {
        fs::copy(&file, staging.join(file.file_name().context("a public file has no name")?))?;
    }

    for file in ["frontend/index.html", "frontend/service-worker.js"] {
        fs::copy(file, staging.join(file.trim_start_matches("frontend/")))?;
    }

    let assets = format!("assets/{}", fingerprint(staging)?);
    let worker = fs::read_to_string(staging.join("service-worker.js"))?;
    fs::remove_file(staging.join("service-worker.js"))?;
    // The page is among the assets too, so that the worker keeps the one that belongs to them.
    let page = fs::read_to_string(staging.join("index.html"))?.replace("{assets}", &assets);
    fs::write(staging.join("index.html"), &page)?;
    let names: Vec<String> =
        files(staging)?.iter().filter_map(|file| Some(file.file_name()?.to_str()?.to_owned())).collect();

    remove_if_present(Path::new("dist/assets"))?;
    fs::create_dir_all("dist/assets")?;
    fs::rename(staging, Path::new("dist").join(&assets))?;
    fs::write("dist/index.html", page)?;
    fs::write("dist/service-worker.js", worker.replace("{assets}", &assets).replace("{files}", &names.join(" ")))?;
    Ok(())
}

fn files(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()))?;
    let mut paths: Vec<PathBuf> = entries.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?;
    paths.retain(|path| path.is_file());
    paths.sort();
    Ok(paths)
}

fn fingerprint(folder: &Path) -> Result<String> {
    let mut hasher = Sha256::new();
    for file in files(folder)? {
        hasher.update(fs::read(file)?);
    }
    Ok(hasher.finalize().iter().take(8).map(|byte| format!("{byte:02x}")).collect())
}

fn remove_if_present(folder: &Path) -> Result<()> {
    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    Ok(())
}
