//! Importing a table of 500,000 assignments for 100,000 people.

use std::path::Path;

use anyhow::{Result, ensure};
use serde_json::Value;

use crate::lifecycle::{PEOPLE, file};
use crate::rolebook::Installation;
use crate::row;
use crate::timing::timed;

const ROWS: usize = 5 * PEOPLE;
const ROLES: usize = 50;

pub fn measure(rolebook: &Installation, folder: &Path) -> Result<()> {
    let (people, access) = (folder.join("people.csv"), folder.join("access.csv"));
    std::fs::write(&people, file(PEOPLE, 0))?;
    rolebook.import(&people)?;
    let line = |number: usize| format!("u{},ERP,Role {}\n", number * PEOPLE / ROWS, number % ROLES);
    std::fs::write(&access, "User,Application,Role\n".to_owned() + &(0..ROWS).map(line).collect::<String>())?;

    for (work, count) in [("Importing", "granted"), ("Repeating the import of", "unchanged")] {
        let (seconds, report) =
            timed(|| rolebook.run(&["import", &access.to_string_lossy(), "--create-roles", "--json"]))?;
        ensure!(report.parse::<Value>()?.get(count) == Some(&ROWS.into()), "the import reported {report}");
        row(
            &format!("{work} {ROWS} assignments"),
            format!("{seconds:.0} s, {:.0}/s", ROWS as f64 / seconds),
            "",
            f64::NAN,
        );
    }
    Ok(())
}
