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

fn names_in(folder: &Path) -> Result<Vec<String>, Failure> {
    let entries = folder.read_dir().map_err(Failure::during(format!("read {}", folder.display())))?;
    Ok(entries.filter_map(|it| it.ok()?.file_name().into_string().ok()).collect())
}

/// The file of the chosen realm, or else of the only one beside Keycloak's own.
fn realm_in(folder: &Path, chosen: Option<&str>) -> Result<PathBuf, Failure> {
    let names = names_in(folder)?;
    let mut realms: Vec<&str> = names.iter().filter_map(|name| name.strip_suffix(REALM_ENDING)).collect();
    realms.sort_unstable();
    let is_meant = |realm: &&&str| chosen.map_or(**realm != "master" || realms.len() == 1, |it| it == **realm);
    let hint = match realms.iter().filter(is_meant).collect::<Vec<_>>().as_slice() {
        [realm] => return Ok(folder.join(format!("{realm}{REALM_ENDING}"))),
        _ if realms.is_empty() => "it holds no export of Keycloak; name a file".to_owned(),
        _ => format!("choose one of its realms with --realm: {}", realms.join(", ")),
    };
    Err(Failure::Failed(format!("{} is a folder, and {hint}", folder.display())))
}

/// The realm's own file if this is its folder or one of its files of users, and otherwise this file.
pub fn main_file(path: PathBuf, chosen_realm: Option<&str>) -> Result<PathBuf, Failure> {
    if path.is_dir() {
        return realm_in(&path, chosen_realm);
    }
    let realm = path.file_name().and_then(|name| users_file(name.to_str()?));
    let own_file = realm.map(|(realm, _)| path.with_file_name(format!("{realm}{REALM_ENDING}")));
    Ok(own_file.filter(|it| it.is_file()).unwrap_or(path))
}

/// The file, followed by the files of users that belong to it.
pub fn read_with_users(path: &Path) -> Result<Vec<u8>, Failure> {
    let bytes = read(path)?;
    let Some(realm) = path.file_name().and_then(|name| name.to_str()?.strip_suffix(REALM_ENDING)) else {
        return Ok(bytes);
    };
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let is_further = |name: &String| {
        users_file(name).is_some_and(|(own, _)| own == realm || own.strip_suffix("-federated") == Some(realm))
    };
    let mut names: Vec<String> = names_in(folder)?.into_iter().filter(is_further).collect();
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
