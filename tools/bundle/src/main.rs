//! Trunk's `post_build` hook, which does what Trunk cannot.
//!
//! It joins the style sheets, moves all files into `assets/HASH/`, writes the service worker with the list of those
//! files, and compresses them for a release. Trunk runs it in the root of the repository.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use brotli::enc::BrotliEncoderParams;
use flate2::Compression;
use flate2::write::GzEncoder;
use sha2::{Digest, Sha256};

const PAGE: &str = "index.html";
const WORKER: &str = "service-worker.js";

fn main() -> Result<()> {
    let staging = env::var_os("TRUNK_STAGING_DIR").context("this is a hook of Trunk; run `trunk build`")?;
    let staging = Path::new(&staging);

    // The numbers in their names put the style sheets in order.
    let styles: Vec<String> = files(Path::new("style"))?.iter().map(fs::read_to_string).collect::<Result<_, _>>()?;
    fs::write(staging.join("style.css"), styles.concat())?;

    let worker = fs::read_to_string(Path::new("frontend").join(WORKER))?;
    let built = files(staging)?;
    ensure!(
        fs::read_dir(staging)?.count() == built.len(),
        "Trunk's output has a subfolder, which this hook would neither hash nor list for the service worker"
    );
    let assets = format!("assets/{}", fingerprint(&built, &worker)?);
    let folder = staging.join(&assets);
    fs::create_dir_all(&folder)?;
    let mut names = Vec::new();
    for file in &built {
        let name = file.file_name().and_then(|name| name.to_str()).context("a file's name is not UTF-8")?;
        fs::rename(file, folder.join(name))?;
        names.push(name);
    }

    // The page is among the assets too, so that the service worker caches the page of its own release.
    let page = fs::read_to_string(folder.join(PAGE))?.replace("{assets}", &assets);
    fs::write(folder.join(PAGE), &page)?;
    fs::write(staging.join(PAGE), page)?;
    // The whole app includes MyProfile, so the worker has no use for the smaller module.
    let kept = Vec::from_iter(names.iter().copied().filter(|name| !name.starts_with("profile"))).join(" ");
    fs::write(staging.join(WORKER), worker.replace("{assets}", &assets).replace("{files}", &kept))?;

    if env::var("TRUNK_PROFILE").is_ok_and(|profile| profile == "release") {
        // The fonts are compressed already.
        names.iter().filter(|name| !name.ends_with(".woff2")).try_for_each(|name| compress(&folder.join(name)))?;
    }
    Ok(())
}

/// Writes a Brotli and a gzip copy. Browsers accept Brotli only over TLS or from localhost.
fn compress(file: &Path) -> Result<()> {
    let content = fs::read(file)?;
    let mut gzip = GzEncoder::new(Vec::new(), Compression::best());
    gzip.write_all(&content)?;
    fs::write(file.with_added_extension("gz"), gzip.finish()?)?;
    let mut packed = Vec::new();
    // The largest window that browsers accept, because similar code occurs all over the WebAssembly module.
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

/// Covers the service worker too, so that a changed worker fills a new cache and leaves the running one alone.
fn fingerprint(files: &[PathBuf], worker: &str) -> Result<String> {
    let mut hasher = Sha256::new_with_prefix(worker);
    for file in files {
        hasher.update(fs::read(file)?);
    }
    Ok(hasher.finalize().iter().take(8).map(|byte| format!("{byte:02x}")).collect())
}
