//! Keycloak's `export --dir` writes NAME-realm.json, and the users into NAME-users-0.json and further files.

use std::path::{Path, PathBuf};

use formats::import::{FILE_SIZE_LIMIT, decode_text, messages};

use super::Failure;
use super::import::read;

const REALM_ENDING: &str = "-realm.json";

/// The realm's name and the file's number, for a file of users.
fn users_file(name: &str) -> Option<(&str, u32)> {
    let (realm, number) = name.strip_suffix(".json")?.rsplit_once("-users-")?;
    Some((realm, number.parse().ok()?))
}

/// The realm's own file if this is one of its files of users, and otherwise this file.
pub fn main_file(path: PathBuf) -> PathBuf {
    let realm = path.file_name().and_then(|name| users_file(name.to_str()?));
    realm
        .map(|(realm, _)| path.with_file_name(format!("{realm}{REALM_ENDING}")))
        .filter(|it| it.is_file())
        .unwrap_or(path)
}

/// The file, followed by the files of users that belong to it.
pub fn read_with_users(path: &Path) -> Result<Vec<u8>, Failure> {
    let bytes = read(path)?;
    let Some(realm) = path.file_name().and_then(|name| name.to_str()?.strip_suffix(REALM_ENDING)) else {
        return Ok(bytes);
    };
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let entries = folder.read_dir().map_err(Failure::during(format!("read {}", folder.display())))?;
    let is_further = |name: &String| {
        users_file(name).is_some_and(|(own, _)| own == realm || own.strip_suffix("-federated") == Some(realm))
    };
    let mut names: Vec<String> =
        entries.filter_map(|it| it.ok()?.file_name().into_string().ok()).filter(is_further).collect();
    if names.is_empty() {
        return Ok(bytes);
    }
    names.sort_by_key(|name| (name.len(), name.clone()));
    let numbers: Vec<u32> =
        names.iter().filter_map(|name| users_file(name).filter(|it| it.0 == realm)).map(|it| it.1).collect();
    if let Some((missing, _)) = (0..).zip(numbers).find(|(expected, found)| expected != found) {
        return Err(Failure::Failed(format!("{realm}-users-{missing}.json is missing, and so would its users be")));
    }
    tell!("Reading the users in {} too.", names.join(", "));
    let mut all = decode_text(&bytes);
    for name in names {
        all.push_str(&decode_text(&read(&folder.join(name))?));
        if all.len() as u64 > FILE_SIZE_LIMIT {
            return Err(Failure::Failed(messages::file_too_large(FILE_SIZE_LIMIT >> 20).english));
        }
    }
    Ok(all.into_bytes())
}
