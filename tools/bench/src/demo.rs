//! Benchmarks that do not depend on the directory's size. They run on the demo.

use anyhow::{Context, Result, anyhow};
use argon2::password_hash::PasswordHasher;
use argon2::{Algorithm, Argon2, Params, Version};
use serde_json::json;

use crate::rolebook::{Client, Installation, PASSWORD};
use crate::row;
use crate::timing::timed;

const SIGN_INS: usize = 384;
const FLOOD: usize = 64;
const ACCOUNTS: [&str; 8] = ["admin", "ims", "support", "corporate", "company", "unit", "assigner", "member"];

pub fn measure(rolebook: &Installation) -> Result<()> {
    let first = rolebook.serve(&["--demo"])?;
    first.process.wait_until_idle()?;
    row("Resident memory after making the demo's data", first.process.resident_memory()?, "", f64::NAN);
    first.process.stop()?;
    let (token, server) = (rolebook.run(&["token", "create", "--user", "admin"])?, rolebook.serve(&[])?);
    let client = server.client(&token);
    (0..100).try_for_each(|_| client.search("mul").map(drop))?;
    row("Resident memory", server.process.resident_memory()?, "", f64::NAN);
    for (name, module) in [("The admin tool", "app"), ("MyProfile", "profile")] {
        let [brotli, gzip] = ["br", "gzip"].map(|encoding| web_app_size(&client, module, encoding));
        row(
            &format!("{name}, with Brotli"),
            format!("{} kB", brotli? / 1000),
            format!("gzip: {} kB", gzip? / 1000),
            f64::NAN,
        );
    }

    let argon2 = Argon2::new(
        Algorithm::Argon2id,
        Version::V0x13,
        Params::new(19 * 1024, 2, 1, None).map_err(|error| anyhow!("{error}"))?,
    );
    let hash = |_| argon2.hash_password(PASSWORD.as_bytes()).map(drop).map_err(|error| anyhow!("{error}"));
    let alone = rate(std::thread::available_parallelism()?.get(), hash)?;
    let sign_in = |thread: usize| {
        server
            .client("")
            .call("session/sign-in", &json!({"name": ACCOUNTS.get(thread % ACCOUNTS.len()), "password": PASSWORD}))
            .map(drop)
    };
    let own = rate(FLOOD, sign_in)?;
    row(
        &format!("Sign-ins of {FLOOD} clients"),
        format!("{own:.0}/s"),
        format!("Argon2id alone: {alone:.0}/s"),
        own / alone,
    );
    row("Peak memory under them", format!("{:.0} MB", server.process.memory("VmHWM")?), "", f64::NAN);
    Ok(())
}

/// Measures runs per second, spread over threads. `work` receives the number of its thread.
fn rate(threads: usize, work: impl Fn(usize) -> Result<()> + Sync) -> Result<f64> {
    let (work, each) = (&work, SIGN_INS.div_ceil(threads));
    let (seconds, ()) = timed(|| {
        std::thread::scope(|scope| {
            let workers: Vec<_> =
                (0..threads).map(|thread| scope.spawn(move || (0..each).try_for_each(|_| work(thread)))).collect();
            workers.into_iter().try_for_each(|worker| worker.join().ok().context("a client panicked")?)
        })
    })?;
    Ok((each * threads) as f64 / seconds)
}

/// The size of a first visit. The admin tool's service worker fetches all of its files. MyProfile has no worker, so the
/// browser leaves out the font's licence, the sign-in page's script, and the letters beyond Western Europe's.
fn web_app_size(client: &Client, module: &str, encoding: &str) -> Result<usize> {
    let worker = String::from_utf8(client.download("service-worker.js", "identity")?)?;
    let quoted = || worker.split(['"', '`']);
    let folder = quoted().find_map(|part| part.strip_prefix("assets/")).context("no folder of assets")?;
    let files = quoted().find(|part| part.contains(".wasm")).context("no list of files")?.split(' ');
    let is_loaded =
        |file: &&str| module == "app" || !["license", "sign-in", "latin-ext"].iter().any(|part| file.contains(part));
    let size = |file: &str| client.download(&format!("assets/{folder}/{}", file.replace("app", module)), encoding);
    files.filter(is_loaded).map(|file| Ok(size(file)?.len())).sum()
}
