//! Finding a source's file in the import folder, and reading it once it is complete.

use std::fs::Metadata;
use std::io::Read;
use std::path::{Path, PathBuf};

use chrono::TimeDelta;
use formats::import::{FILE_SIZE_LIMIT, messages};
use model::records::Instant;
use model::{Problem, Refusal, Result};

/// A file counts as complete when nothing has been written to it for this long.
const QUIET_TIME: TimeDelta = TimeDelta::minutes(2);
/// How upload programs name a file until it is whole.
const TEMPORARY_ENDINGS: [&str; 6] = [".part", ".partial", ".filepart", ".tmp", ".crdownload", "~"];

#[derive(Debug)]
pub struct File {
    pub name: String,
    path: PathBuf,
    size: u64,
    pub modified_at: Instant,
}

fn failed(error: std::io::Error) -> Refusal {
    Problem::FetchFailed { english: format!("({error})"), german: format!("({error})") }.into()
}

fn matches(pattern: &str, name: &str) -> bool {
    let Some((start, end)) = pattern.split_once('*') else { return name == pattern };
    let is_temporary = name.starts_with(['.', '~']) || TEMPORARY_ENDINGS.iter().any(|ending| name.ends_with(ending));
    !is_temporary && name.strip_prefix(start).is_some_and(|rest| rest.ends_with(end))
}

/// An older file is never taken in place of one that is still being written.
pub fn newest_complete_file(folder: &Path, pattern: &str, now: Instant) -> Result<File> {
    let (inner, name_pattern) = pattern.rsplit_once('/').unwrap_or(("", pattern));
    let named = |error| failed(std::io::Error::other(format!("import_folder {}: {error}", folder.display())));
    let (folder, none) =
        (folder.canonicalize().map_err(named)?, Problem::NoFileToFetch { pattern: pattern.to_owned() });
    let mut files = Vec::new();
    let entries = match folder.join(inner).read_dir() {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Err(none.into()),
        entries => entries.map_err(failed)?,
    };
    for entry in entries {
        let entry = entry.map_err(failed)?;
        let name = entry.file_name().to_string_lossy().into_owned();
        // A link must not lead out of the folder.
        let path = matches(name_pattern, &name).then(|| entry.path().canonicalize().ok()).flatten();
        let Some(path) = path.filter(|path| path.starts_with(&folder) && path.is_file()) else { continue };
        let metadata = path.metadata().map_err(failed)?;
        files.push(File { name, path, size: metadata.len(), modified_at: metadata.modified().map_err(failed)?.into() });
    }
    let file = files.into_iter().max_by_key(|file| (file.modified_at, file.name.clone())).ok_or(none)?;
    Problem::FileFromTheFuture { name: file.name.clone() }.when(file.modified_at > now + QUIET_TIME)?;
    Problem::FileStillWritten { name: file.name.clone() }.when(now < file.modified_at + QUIET_TIME).map(|()| file)
}

impl File {
    fn is_as(&self, metadata: &Metadata) -> bool {
        metadata.len() == self.size && metadata.modified().is_ok_and(|time| Instant::from(time) == self.modified_at)
    }

    pub fn read(&self) -> Result<Vec<u8>> {
        if self.size > FILE_SIZE_LIMIT {
            return Err(messages::file_too_large(FILE_SIZE_LIMIT >> 20).into());
        }
        let (file, mut bytes) = (std::fs::File::open(&self.path).map_err(failed)?, Vec::new());
        (&file).take(self.size).read_to_end(&mut bytes).map_err(failed)?;
        let is_unchanged = self.is_as(&file.metadata().map_err(failed)?);
        Problem::FileStillWritten { name: self.name.clone() }.unless(is_unchanged).map(|()| bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_star_matches_no_temporary_name() {
        assert!(matches("staff-*.csv", "staff-2027.csv") && matches("*", "a") && matches("a.tmp", "a.tmp"));
        for (pattern, name) in [("*", "a.csv.part"), ("*.xlsx", "~$a.xlsx"), ("*", ".a.Xy12"), ("ab*ba", "aba")] {
            assert!(!matches(pattern, name), "{name}");
        }
    }
}
