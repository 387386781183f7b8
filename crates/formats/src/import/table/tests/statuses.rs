//! What a table says about who has left.

use serde_json::json;

use crate::import::Feed;
use crate::import::testing::Import;
use crate::import::testing::read;

/// The sign-in names of the people whose accounts are closed, and of the others.
fn closed_and_open(feed: &Feed) -> [Vec<&str>; 2] {
    [true, false].map(|is_closed| {
        let people = feed.accepted().iter().filter(|person| person.is_closed() == is_closed);
        people.map(|person| person.details.sign_in_name()).collect()
    })
}

#[test]
fn the_column_that_holds_only_statuses_is_the_status() {
    let file =
        "Employee #,Email,Status,Employment Status\n1,anna@x.test,Active,Full-Time\n2,bob@x.test,Inactive,Terminated\n";
    assert_eq!(closed_and_open(&read(file)), [["bob@x.test"], ["anna@x.test"]]);
}

#[test]
fn a_column_that_might_make_leavers_is_a_question_for_just_those_rows() {
    for (column, stays, might_go, answer) in [
        ("Stage", "Active", "Inactive", "status"),
        ("Assignment Status", "Active", "Z9", "extensions.assignment"),
        ("Still Employed", "Yes", "No", "status"),
        ("Left Company", "No", "Yes", "blocked"),
        ("Contract End", "2099-12-31", "2021-03-31", "end_date"),
    ] {
        let file = format!("Employee #,Name,{column}\n1,Ida Brandt,{stays}\n2,Omar Reyes,{might_go}\n");
        read(&file).assert_rejected(&[(3, column)]);
        let answered = Import::choosing(json!({"mapping": [{"column": column, "field": answer}]})).read(&file).unwrap();
        assert_eq!(answered.accepted()[1].is_closed(), !answer.starts_with("extensions"), "{column}");
    }
}

#[test]
fn other_words_and_languages_close_the_leaver_without_a_question() {
    for (column, stays, goes) in [
        ("Worker State", "Employed", "Resigned"),
        ("Termd", "0", "1"),
        ("Last Day Worked", "", "2021-03-31"),
        ("Fecha de baja", "", "31 de marzo de 2021"),
        ("Stato", "Attivo", "Cessato"),
        ("Situação", "Ativo", "Desligado"),
        ("In dienst", "Ja", "Nee"),
    ] {
        let feed = read(format!("Matricule,Marital Status,{column}\n1,Separated,{stays}\n2,Single,{goes}\n"));
        assert_eq!(closed_and_open(&feed), [["2"], ["1"]], "{column}");
    }
}

#[test]
fn one_status_column_neither_hides_nor_answers_another() {
    read("Employee #,Status,Enabled\n1,Z9,true\n2,Terminated,false\n```\n").assert_rejected(&[(2, "Status")]);
    read("Employee #,Employee Status,Employment Status\n1,A,Full-Time\n2,T,Full-Time\n")
        .assert_rejected(&[(3, "Employee Status")]);
    let words = [("0", "inactive"), ("1", "active"), ("2", "active")]
        .map(|(word, meaning)| json!({"word": word, "meaning": meaning}));
    let feed =
        Import::choosing(json!({"status_words": words})).read("Employee #,Status,Termd\na,2,0\nb,1,1\n").unwrap();
    assert_eq!(closed_and_open(&feed), [["b"], ["a"]]);
}

#[test]
fn numeric_codes_are_asked_about_and_never_taken_for_yes_and_no() {
    let file = "Employee #,Status\n1,3\n2,1\n3,0\n";
    read(file).assert_rejected(&[(2, "“3”"), (3, "“1”"), (4, "“0”")]);
    let words = [("3", "active"), ("1", "inactive")].map(|(word, meaning)| json!({"word": word, "meaning": meaning}));
    let feed = Import::choosing(json!({"status_words": words})).read(file).unwrap();
    feed.assert_rejected(&[(4, "“0”")]);
    assert_eq!([feed.people[0].is_closed(), feed.people[1].is_closed()], [false, true]);
}

#[test]
fn placeholder_dates_and_earlier_employments_close_no_account() {
    let rows = "never,2010-01-01,1900-01-01\nopen,2010-01-01,31.12.99\nback,2024-06-15,2020-03-31\ngone,2010-01-01,2020-03-31\n";
    let payroll = read(format!("Login,Hire Date,Termination Date\n{rows}"));
    assert_eq!(closed_and_open(&payroll), [vec!["gone"], vec!["never", "open", "back"]]);
    let windows = read("SamAccountName,accountExpires\nexpired,132223104000000000\nlasting,0\n");
    assert_eq!(closed_and_open(&windows), [["expired"], ["lasting"]]);
}

#[test]
fn a_footer_is_no_person_and_hides_no_leaver() {
    let table = "Employee ID,Name,Email,Status,Room\n1,Anna Alt,anna@x.test,Active,A1\n";
    let expected = read(table);
    for footer in ["\nReport generated 2026-12-20\nConfidential\n", "\n(1 rows affected)\n", "Count: 1"] {
        let feed = read(format!("{table}{footer}"));
        assert_eq!((feed.content(), &feed.mentioned), (expected.content(), &expected.mentioned), "{footer}");
        assert!(feed.lists_people && !feed.incomplete, "{footer}");
    }
}

#[test]
fn duplicates_close_their_account_only_if_they_agree() {
    let feed = read("Employee ID,Status\n1,Terminated\n1,Active\n2,Terminated\n2,Terminated\n");
    feed.assert_rejected(&[(2, "line 3"), (3, "line 2"), (4, "line 5"), (5, "line 4")]);
    assert_eq!(["1", "2"].map(|key| feed.closed_duplicates[key]), [false, true]);
}
