//! Checks that the modules of a crate use each other in one direction only.
//!
//! The check reads paths in the source and knows no types, so it does not see a method call that names no path.
//! Code under `#[cfg(test)]` is left out.

mod check;
mod parse;
mod resolve;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use check::Rules;

const USAGE: &str = "\
Usage: rolebook-layers [--strict] [--folders] [--layers LOWEST,...,HIGHEST] SOURCE_FOLDER...

Fails if sibling modules use each other in a circle. Each folder must hold a lib.rs or a main.rs.

  --folders Looks only at arrows between folders.
  --layers  Lists all top-level modules. Each may use only those before it.
  --strict  Counts a folder's mod.rs as one of the siblings, so a file may not use an item of a mod.rs that uses it.";

fn main() -> ExitCode {
    let Some((rules, folders)) = parse_arguments(std::env::args().skip(1)) else {
        eprintln!("{USAGE}");
        return ExitCode::from(2);
    };
    let faults: Vec<String> = folders.iter().flat_map(|folder| faults_in(folder, &rules)).collect();
    for fault in &faults {
        eprintln!("{fault}\n");
    }
    if faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn parse_arguments(mut arguments: impl Iterator<Item = String>) -> Option<(Rules, Vec<PathBuf>)> {
    let (mut rules, mut folders) = (Rules::default(), Vec::new());
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--strict" => rules.strict = true,
            "--folders" => rules.folders_only = true,
            "--layers" => rules.layers = arguments.next()?.split(',').map(str::to_owned).collect(),
            unknown if unknown.starts_with('-') => return None,
            folder => folders.push(folder.into()),
        }
    }
    (!folders.is_empty()).then_some((rules, folders))
}

/// A folder that cannot be read is a fault too, so that a mistyped name does not pass.
fn faults_in(folder: &Path, rules: &Rules) -> Vec<String> {
    let roots: Vec<PathBuf> =
        ["lib.rs", "main.rs"].iter().map(|name| folder.join(name)).filter(|root| root.is_file()).collect();
    if roots.is_empty() {
        return vec![format!("{} holds neither a lib.rs nor a main.rs.", folder.display())];
    }
    let faults_of = |root: &PathBuf| match parse::read_crate(root) {
        Ok(modules) => check::faults(&modules, &resolve::dependencies(&modules), rules),
        Err(error) => vec![error],
    };
    roots.iter().flat_map(faults_of).collect()
}
