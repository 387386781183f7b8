//! `rolebook apply`

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use api::definitions::{DefinitionFile, Definitions};
use model::definitions::{PlanAction, PlanStep};
use services::Service;

use super::opening::with_directory_or_empty;
use super::{Failure, Settings, with_directory};

#[derive(clap::Args)]
#[group(id = "apply")]
pub struct Arguments {
    file: PathBuf,
    /// Show the plan, and change nothing
    #[arg(long)]
    dry_run: bool,
    /// Also delete the definitions that the file lacks
    #[arg(long)]
    delete: bool,
}

pub async fn run(
    Arguments { file: path, dry_run, delete }: Arguments,
    settings: &Settings,
) -> Result<ExitCode, Failure> {
    let text = formats::import::decode_text(&super::import::read(&path)?);
    let work = async |service: &Service| {
        let failed = |refusal: model::Refusal| Failure::Failed(format!("{}: {refusal}", path.display()));
        let file = DefinitionFile { text, delete, fingerprint: None };
        let plan = Definitions::preview(service, file.clone()).await.map_err(failed)?;
        let lines: Vec<String> = plan.steps.iter().filter_map(line).collect();
        // A closed pipe must not stop the change.
        lines.iter().try_for_each(|line| writeln!(std::io::stdout(), "{line}")).ok();
        let (count, left) = (lines.len(), plan.steps.len() - lines.len());
        if left > 0 {
            tell!("Definitions that the file lacks, and that stay: {left}. `--delete --dry-run` lists them.");
        }
        if dry_run || count == 0 {
            tell!("Changes in the plan: {count}. Nothing was changed.");
        } else {
            Definitions::apply(service, DefinitionFile { fingerprint: Some(plan.fingerprint), ..file })
                .await
                .map_err(failed)?;
            tell!("Changes made: {count}.");
        }
        Ok(ExitCode::SUCCESS)
    };
    if dry_run { with_directory_or_empty(settings, work).await } else { with_directory(settings, work).await }
}

fn line(PlanStep { action, kind, name, fields, losing }: &PlanStep) -> Option<String> {
    let object = format!("{} {}", kind.name(), name.escape_debug());
    let losing = if *losing > 0 { format!(" (people who lose access: {losing})") } else { String::new() };
    Some(match action {
        PlanAction::Create => format!("create {object}"),
        PlanAction::Change => format!("change {object}: {}{losing}", fields.join(", ")),
        PlanAction::Delete => format!("delete {object}{losing}"),
        PlanAction::Leave => return None,
    })
}
