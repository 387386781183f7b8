//! Turns the compiled frontend into the folder that the server serves.
//!
//! It does the part of Trunk's job that Rolebook needs. As a workspace member it always has the
//! locked version of wasm-bindgen, spares the installation of two tools, and writes no inline
//! script, which the Content-Security-Policy would refuse.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use brotli::enc::BrotliEncoderParams;
use flate2::Compression;
use flate2::write::GzEncoder;
use sha2::{Digest, Sha256};
use wasm_bindgen_cli_support::Bindgen;

const USAGE: &str = "usage, in the root of the repository: rolebook-bundle WASM_FILE FOLDER [--compress]";

fn main() -> Result<()> {
    let mut arguments = std::env::args_os().skip(1);
    let (module, output) = (arguments.next().context(USAGE)?, PathBuf::from(arguments.next().context(USAGE)?));
    let compresses = arguments.next().is_some_and(|flag| flag == "--compress");
    let staging = &output.join("staging");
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

    if compresses {
        // The fonts are compressed already.
        let is_font = |file: &&PathBuf| file.extension().is_some_and(|ending| ending == "woff2");
        files(staging)?.iter().filter(|file| !is_font(file)).try_for_each(|file| compress(file))?;
    }

    remove_if_present(&output.join("assets"))?;
    fs::create_dir_all(output.join("assets"))?;
    fs::rename(staging, output.join(&assets))?;
    fs::write(output.join("index.html"), page)?;
    fs::write(
        output.join("service-worker.js"),
        worker.replace("{assets}", &assets).replace("{files}", &names.join(" ")),
    )?;
    Ok(())
}

/// Browsers ask for Brotli only over TLS or from their own machine, so there is gzip too.
fn compress(file: &Path) -> Result<()> {
    let content = fs::read(file)?;
    let mut gzip = GzEncoder::new(Vec::new(), Compression::best());
    gzip.write_all(&content)?;
    fs::write(file.with_added_extension("gz"), gzip.finish()?)?;
    let mut packed = Vec::new();
    // The largest window that browsers take, since the module repeats itself from end to end.
    let parameters = BrotliEncoderParams { lgwin: 24, ..BrotliEncoderParams::default() };
    brotli::BrotliCompress(&mut content.as_slice(), &mut packed, &parameters)?;
    Ok(fs::write(file.with_added_extension("br"), packed)?)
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
