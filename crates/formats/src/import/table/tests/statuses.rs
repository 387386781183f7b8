//! What a table says about who has left.

use crate::import::Feed;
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
fn an_unknown_column_that_looks_like_a_status_is_pointed_out() {
    assert!(read("Employee #,Stage\n3,Terminated\n").has_note("“Stage” may tell who has left"));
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
    assert_eq!(["1", "2"].map(|key| feed.closed_duplicates[key].is_some()), [false, true]);
}
