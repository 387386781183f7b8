use serde_json::{Value, json};

use crate::authenticator_key::{self, CodeSettings};
use crate::import::testing::{Import, assert_refused, read};
use crate::import::{Feed, GivenPassword};
use crate::stored_hash::StoredHash;

const SAMPLE: &str = include_str!("../../../../../samples/keycloak-realm.json");
const PASSWORD: &str = "old keycloak password";

fn with_passwords(file: impl ToString) -> Feed {
    Import::choosing(json!({"passwords": true})).read(file.to_string()).unwrap()
}

fn realm(users: Value) -> Value {
    json!({"realm": "acme", "enabled": true, "users": users})
}

/// Each role that the person comes to, as `application:role`.
fn roles_of(feed: &Feed, position: usize) -> Vec<String> {
    let (realm, account) = (feed.realm.as_ref().unwrap(), feed.people[position].account.as_ref().unwrap());
    let all = account.role_sets.iter().flat_map(|set| &realm.role_sets[*set].roles).chain(&account.roles);
    let mut names: Vec<String> = all
        .map(|role| &realm.roles[*role])
        .map(|role| format!("{}:{}", realm.applications[role.application].name, role.technical_name))
        .collect();
    names.sort();
    names.dedup();
    names
}

fn accepts(feed: &Feed, position: usize, password: &str) -> bool {
    let Some(GivenPassword::Hashed(hash)) = &feed.people[position].password else { panic!("{:?}", feed.notes) };
    StoredHash::parse(hash.expose()).unwrap().verify(password)
}

fn has_note(feed: &Feed, words: &str) -> bool {
    feed.notes.keys().any(|note| note.english.contains(words))
}

#[test]
fn everyone_comes_to_the_roles_that_they_had_through_composites_groups_and_defaults() {
    let feed = read(SAMPLE);
    assert_eq!(feed.accepted().iter().map(|person| person.line).collect::<Vec<_>>(), [117, 156, 183]);
    assert_eq!(roles_of(&feed, 0), ["erp:approve", "erp:read", "sample realm:controller", "sample realm:employee"]);
    assert_eq!(roles_of(&feed, 1), ["erp:book", "erp:read", "sample realm:employee", "wiki:page_editor"]);
    let groups: Vec<_> = feed.groups.iter().map(|group| (group.name.as_str(), group.members.len())).collect();
    assert_eq!(groups, [("Finance", 2), ("Finance/Payables", 1)]);
    assert!(
        feed.people.iter().all(|it| it.password.is_none() && it.account.as_ref().unwrap().authenticator_key.is_none())
    );
    for words in
        ["built-in", "administered Keycloak", "service account", "OpenID Connect", "“page_editor”", "--passwords"]
    {
        assert!(has_note(&feed, words), "{words}");
    }
}

#[test]
fn users_can_come_in_further_files_but_not_without_their_realm() {
    let mut main: Value = serde_json::from_str(SAMPLE).unwrap();
    let users = main.as_object_mut().unwrap().remove("users").unwrap();
    let [first, second] = [0, 1].map(|position| json!({"realm": "sample", "users": [users[position]]}));
    let feed = read(format!("{first}\n\u{FEFF}{main:#}{second}"));
    assert_eq!((feed.accepted().len(), roles_of(&feed, 1)), (2, roles_of(&read(SAMPLE), 1)));
    assert_refused(first.to_string(), "only users");
    assert!(!read(main.to_string()).lists_people);
    assert_refused(&SAMPLE[..SAMPLE.len() - 200], "cut off in line");
}

#[test]
fn of_several_realms_one_is_read_and_the_master_realm_last() {
    let master = json!({"realm": "master", "enabled": true, "users": [
        {"username": "root", "enabled": true, "realmRoles": ["admin"], "clientRoles": {"acme-realm": ["manage-users"]}},
    ]});
    let file =
        json!([master, realm(json!([{"username": "ada", "enabled": true, "realmRoles": ["admin"]}]))]).to_string();
    assert_eq!(roles_of(&read(&file), 0), ["acme realm:admin"]);
    assert_eq!(roles_of(&Import::choosing(json!({"sheet": "master"})).read(&file).unwrap(), 0), [""; 0]);
    Import::choosing(json!({"sheet": "other"})).assert_refused(&file, "It has acme, master");
}

#[test]
fn hashes_of_old_and_current_versions_admit_their_password() {
    // Python's hashlib made these, and argon2-cffi the one in the sample.
    let sha1 = "Z9pN7xHV81/nVtShIvJuYsUH1XmE610KJyyv3fROg0FALGXjY0ENutJqL6CetB4ZP6DtBxQDA/OSm4ngQa0VMA==";
    let sha512 = "iIy72rzhnnzmV9PjwoULTlFZHveF7MP8FZbP8nU6hqGGWCG5+JKbiXCxggujCqOeFR2lTVwxaN5BADAi4kZdcg==";
    let user = |name: &str, algorithm: &str, hash: &str, rounds: u32| {
        let salt = "c2FtcGxlLXNhbHQtMDAwMQ==";
        json!({"username": name, "enabled": true, "credentials": [
            {"type": "password", "algorithm": algorithm, "hashedSaltedValue": hash, "salt": salt, "hashIterations": rounds},
            {"type": "totp", "hashedSaltedValue": "SampleKeySampleKey20", "algorithm": "HmacSHA256", "digits": 8, "period": 60},
        ]})
    };
    let old = with_passwords(realm(json!([
        user("a", "pbkdf2", sha1, 20),
        user("b", "pbkdf2-sha512", sha512, 20),
        user("slow", "pbkdf2", sha1, 50_000_000),
        user("short", "pbkdf2", "AA==", 20),
    ])));
    let current = with_passwords(SAMPLE);
    for (feed, position) in [(&old, 0), (&old, 1), (&current, 0)] {
        assert!(accepts(feed, position, PASSWORD) && !accepts(feed, position, "another password"));
    }
    assert!(old.people[2..].iter().all(|person| person.password.is_none()));
    let key = old.people[0].account.as_ref().unwrap().authenticator_key.as_ref().unwrap();
    let settings = CodeSettings::new("SHA256", 8, 60).unwrap();
    assert_eq!(authenticator_key::parse(key), Some((b"SampleKeySampleKey20".to_vec(), settings)));
}

#[test]
fn a_bad_user_is_rejected_alone_even_if_all_are_on_one_line() {
    let user = |id: &str, name: &str| json!({"id": id, "username": name, "enabled": true, "email": null});
    let feed =
        read(realm(json!([user("1", "ada"), user("2", "ben"), user("2", "cem"), 7, user("3", "dan")])).to_string());
    assert_eq!(feed.people.iter().map(|person| person.subject()).collect::<Vec<_>>(), ["ada", "dan"]);
    assert_eq!((feed.rejected.len(), feed.incomplete), (3, true));
}

#[test]
fn roles_in_a_circle_and_names_that_differ_only_in_case_stay_apart() {
    let composite = |name: &str, inner: &str| json!({"name": name, "composites": {"realm": [inner]}});
    let mut file = realm(json!([{"username": "ada", "enabled": true, "realmRoles": ["a", "admin"]}]));
    file["roles"] = json!({"realm": [composite("a", "b"), composite("b", "a"), {"name": "admin"}, {"name": "Admin"}]});
    assert_eq!(roles_of(&read(file.to_string()), 0), ["acme realm:a", "acme realm:admin_2", "acme realm:b"]);
}

#[test]
fn a_rewritten_name_yields_to_a_real_one() {
    let mut file = realm(json!([{"username": "ada", "enabled": true, "realmRoles": ["app admin"]}]));
    file["roles"] = json!({"realm": [{"name": "app admin"}, {"name": "app_admin"}]});
    assert_eq!(roles_of(&read(file.to_string()), 0), ["acme realm:app_admin_2"]);
}

#[test]
fn an_unverified_address_counts_only_where_nobody_can_register() {
    let mut file = realm(json!([{"username": "ada", "enabled": true, "email": "chief@example.org"}]));
    assert_eq!(read(file.to_string()).people[0].details.email, "chief@example.org");
    file["registrationAllowed"] = json!(true);
    assert_eq!(read(file.to_string()).people[0].details.email, "");
}

#[test]
fn a_client_keeps_only_exact_addresses_and_a_real_secret() {
    let uris = ["https://app.example.org/*", "*", "http://intranet/done", "${APP}/done", "https://*.example.org/"];
    let file = json!({"realm": "acme", "clients": [{"clientId": "app", "secret": "**********", "redirectUris": uris}]});
    let feed = read(file.to_string());
    let client = feed.realm.as_ref().unwrap().applications[1].client.as_ref().unwrap();
    assert_eq!(client.details.redirect_uris, ["https://app.example.org/", "http://intranet/done"]);
    assert!(client.details.allows_http && client.secret.is_none());
    assert!(has_note(&feed, "that “https://app.example.org/*” stands for") && has_note(&feed, "no secret"));
}

#[test]
fn a_comment_or_a_fence_changes_nothing_and_other_json_is_no_list_of_roles() {
    for file in [format!("// exported today\n{SAMPLE}"), format!("```json\n{SAMPLE}```\n")] {
        assert_eq!(read(file).accepted()[0].line, 118);
    }
    assert_refused(format!("From Anna:\n{SAMPLE}"), "This is JSON, but");
    assert_refused("{\n  \"roles\": [\n    \"a secret\"\n  ]\n}\n", "JSON");
}

#[test]
fn a_table_with_a_column_called_realm_is_no_realm() {
    assert!(read("{\"username\":\"ada\",\"realm\":\"acme\",\"groups\":\"users\"}\n").realm.is_none());
}
