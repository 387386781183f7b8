//! Fetching 100,000 people from slapd.

use std::path::Path;

use anyhow::{Result, ensure};
use serde_json::Value;

use crate::lifecycle::PEOPLE;
use crate::people::{Directory, SUFFIX, Shape};
use crate::rolebook::Installation;
use crate::row;
use crate::slapd::Slapd;
use crate::timing::timed;

const UNITS: usize = PEOPLE / 20;

pub fn measure(rolebook: &Installation, folder: &Path) -> Result<()> {
    let file = folder.join("people.ldif");
    let entries = Directory::generate(PEOPLE, UNITS, Shape::Bushy).ldif(false)?;
    std::fs::write(&file, format!("dn: {SUFFIX}\nobjectClass: domain\ndc: example\n\n{entries}"))?;
    let slapd = Slapd::start(folder, Some(&file))?;
    rolebook.run(&["source", "people", "--url", &slapd.url, "--base", SUFFIX])?;
    for (work, count) in [("The first fetch of", "created"), ("An unchanged fetch of", "unchanged")] {
        let (seconds, report) = timed(|| rolebook.run(&["import", "--fetch", "--source", "people", "--json"]))?;
        ensure!(report.parse::<Value>()?.get(count) == Some(&PEOPLE.into()), "the import reported {report}");
        row(&format!("{work} {PEOPLE} people, with the command's start"), format!("{seconds:.1} s"), "", f64::NAN);
    }
    Ok(())
}
