use serde_json::json;

use crate::import::Feed;
use crate::import::testing::{Import, assert_refused, read};

fn pairs(feed: &Feed) -> Vec<String> {
    feed.assignments.iter().map(|row| format!("{} {}", row.person.text(), row.role)).collect()
}

fn known(file: &str) -> Feed {
    Import { known_keys: &["anna", "ben", "cem", "dora"], ..Import::default() }.read(file).unwrap()
}

#[test]
fn rows_lists_and_both_kinds_of_matrix_give_the_same() {
    let known = Import { known_keys: &["anna", "ben"], ..Import::default() };
    for file in [
        "Username,Application,Role\nanna,erp,read\nanna,erp,write\nben,erp,read\n",
        "Access list\n\nPersonalnummer;Rollen\nanna;erp:read, erp:write\nben;erp:read\ncem;\n",
        "User,Roles\nanna,erp:read | erp:write\nben,erp:read\n",
        "Login,erp:read,erp:write,erp:unused\nanna,x,X,\nben,✓,✗,-\n",
        "Wer,Rolle\nanna,erp:read\nanna,erp:write\nben,erp:read\n",
        "Role,anna,ben\nerp:read,x,x\nerp:write,x,\n",
    ] {
        let feed = known.read(file).unwrap();
        feed.assert_rejected(&[]);
        let mut found = pairs(&feed);
        found.sort();
        assert_eq!(found, ["anna erp:read", "anna erp:write", "ben erp:read"], "{file}");
    }
}

#[test]
fn a_file_of_people_with_a_role_or_with_flags_stays_one() {
    for file in [
        "Username,Last name,Role\nanna,Berg,Clerk\n",
        "Username,Name,Remote\nanna,Anna Berg,x\n",
        "Username,Remote\nanna,yes\n",
    ] {
        assert_eq!((read(file).lists_access, read(file).people.len()), (false, 1), "{file}");
    }
    let mapped = |field: &str| Import::choosing(json!({"mapping": [{"column": "Role", "field": field}]}));
    assert!(mapped("role").read("Username,Last name,Role\nanna,Berg,Clerk\n").unwrap().lists_access);
    assert!(mapped("extensions.role").read("Username,Role\nanna,Clerk\n").unwrap().lists_people);
}

#[test]
fn a_last_day_counts_whole_and_what_is_unclear_is_rejected_with_its_line() {
    let feed = known(
        "User,Role,From,Until,Status,Action,Parameters,Limit\n\
        anna,pay,01.04.2030,31.12.2030,inactive,,Unit=7; Unit=8,500\n\
        ben,pay,,31.12.9999,,remove,,\n\
        cem,pay,,31.12.2029,,,,\n\
        dora,pay,soon,,,,,\n\
        eva,pay,,,maybe,,,\n\
        finn,pay,,,,toggle,,\n\
        ,pay,,,,,,\n",
    );
    feed.assert_rejected(&[
        (5, "no date"),
        (6, "“Status” is unclear"),
        (7, "“Action” is unclear"),
        (8, "“User” is empty"),
    ]);
    let [anna, ben] = &feed.assignments[..] else { panic!("{:?}", feed.assignments) };
    let dates = ["2030-04-01T00:00:00Z", "2031-01-01T00:00:00Z"];
    assert_eq!(
        json!(anna.details),
        json!({"enabled": false, "valid_from": dates[0], "valid_until": dates[1], "parameters": {"Unit": ["7", "8"]}})
    );
    assert_eq!((&*anna.other_cells[0].0, ben.withdraws, ben.details.valid_until), ("limit", true, None));
}

#[test]
fn a_table_about_nobody_known_is_one_of_people() {
    for file in ["Email,Role,Status\nx@example.org,Teacher,active\n", "Username,VPN\nanna,x\n"] {
        assert!(read(file).lists_people, "{file}");
    }
}

#[test]
fn known_people_without_any_role_are_still_a_table_of_assignments() {
    let feed = known("Username,Role\nanna,\nben,\n");
    assert!(feed.lists_access && feed.assignments.is_empty());
    assert!(known("Username,Last name,Role\nanna,Berg,\n").lists_people);
}

#[test]
fn a_column_that_may_say_no_is_asked_about() {
    let import = Import { known_keys: &["anna"], ..Import::default() };
    for (header, value) in [("Revoked on", "2020-01-01"), ("Granted", "no"), ("Change", "remove")] {
        import.assert_refused(format!("User,Role,{header}\nanna,pay,{value}\n"), "may say that a row grants nothing");
    }
    assert_eq!(known("User,Role,Granted on\nanna,pay,2020-01-01\n").assignments.len(), 1);
}

#[test]
fn a_list_of_roles_has_no_people_and_no_role_twice() {
    for header in ["Application,Role,Description,Class", "Anwendung,Name,Beschreibung,Klasse"] {
        let feed = read(format!("{header}\nERP,Read,Sees all,20\nERP,Write,,high\n"));
        feed.assert_rejected(&[(3, "is unclear")]);
        assert_eq!((feed.roles[0].role.to_string(), feed.roles[0].class.unwrap().0), ("ERP:Read".into(), 20));
    }
    assert_refused("Wer,Rolle\nanna,read\nben,read\n", "No column of this table names the people");
}
