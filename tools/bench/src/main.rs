//! Measures Rolebook through HTTP, and OpenLDAP through LDAP, and prints Markdown tables. `scripts/bench` runs it.

mod assignments;
mod demo;
mod directory;
mod fetching;
mod history;
mod lifecycle;
mod people;
mod process;
mod reports;
mod reviews;
mod rolebook;
mod scim_service;
mod sign_in;
mod slapd;
mod stalls;
mod targets;
mod timing;
mod withdrawals;

use std::fmt::Display;

use anyhow::{Context, Result};
use people::Shape;
use rolebook::Installation;

const PAGE: usize = 25;
const FEWEST_PEOPLE: usize = 1000;

/// A search's total, and the sort keys of its first page.
#[derive(Debug, PartialEq)]
struct Found {
    total: u64,
    names: Vec<String>,
}

fn row(work: &str, own: impl Display, beside: impl Display, ratio: f64) {
    let ratio = if ratio.is_nan() { String::new() } else { format!("{ratio:.2}") };
    println!("| {work} | {own} | {beside} | {ratio} |");
}

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1);
    let binary = arguments.next().context(
        "usage: rolebook-bench BINARY [demo | flat | deep | stalls | withdrawals | lifecycle | assignments | fetching | reports | reviews | sign-in | targets | PEOPLE]…",
    )?;
    for part in arguments {
        let folder = tempfile::tempdir()?;
        let rolebook = Installation { binary: binary.clone().into(), data: folder.path().join("rolebook") };
        println!("\n## {part}\n\n| Work | Rolebook | Beside | Ratio |\n|---|---|---|---|");
        match part.as_str() {
            "demo" => demo::measure(&rolebook)?,
            "stalls" => stalls::measure(&rolebook, folder.path())?,
            "withdrawals" => withdrawals::measure(&rolebook, folder.path())?,
            "lifecycle" => lifecycle::measure(&rolebook, folder.path())?,
            "assignments" => assignments::measure(&rolebook, folder.path())?,
            "fetching" => fetching::measure(&rolebook, folder.path())?,
            "reports" => reports::measure(&rolebook, folder.path())?,
            "reviews" => reviews::measure(&rolebook, folder.path())?,
            "sign-in" => sign_in::measure(&rolebook, folder.path())?,
            "targets" => targets::measure(&rolebook, folder.path())?,
            "flat" => directory::measure_shape(&rolebook, folder.path(), Shape::Flat, 10_000)?,
            "deep" => directory::measure_shape(&rolebook, folder.path(), Shape::Deep, 620)?,
            number => {
                let size = number.replace([',', '_'], "").parse().ok().filter(|size| *size >= FEWEST_PEOPLE);
                let wrong = || {
                    format!(
                        "`{number}` is not demo, flat, deep, stalls, withdrawals, lifecycle, assignments, fetching, reports, reviews, sign-in, targets or a number of people from {FEWEST_PEOPLE}"
                    )
                };
                directory::measure(&rolebook, folder.path(), size.with_context(wrong)?)?;
            }
        }
    }
    Ok(())
}
