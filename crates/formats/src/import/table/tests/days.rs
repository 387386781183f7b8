//! First days, long absences and managers.

use crate::import::testing::*;

fn days(file: &str) -> Vec<[String; 4]> {
    let feed = read(file);
    let written = |day: Option<chrono::NaiveDate>| day.map(|day| day.to_string()).unwrap_or_default();
    feed.accepted().iter().map(|person| person.details.days().map(written)).collect()
}

#[test]
fn days_are_read_in_the_order_that_their_column_shows() {
    let file = "Personalnummer;Eintritt;Austritt;Elternzeit von;Elternzeit bis\n1;01.04.2030;31.12.2031;02.05.2031;01.08.2031\n";
    assert_eq!(days(file), [["2030-04-01", "2031-12-31", "2031-05-02", "2031-08-01"]]);
    assert_eq!(days("Employee ID,Hire Date\n1,04/01/2030\n2,04/15/2030\n")[0][0], "2030-04-01");
}

#[test]
fn a_column_stays_an_extension_too() {
    let feed = read("Employee ID,Hire Date,Manager\n1,2030-04-01,2\n2,,\n");
    let person = &feed.accepted()[0];
    assert_eq!(person.extensions(), serde_json::json!({"hire_date": "2030-04-01", "manager": "2"}));
    assert_eq!(person.manager, "2");
}

#[test]
fn a_first_day_that_could_be_either_of_two_matters_only_if_it_lies_ahead() {
    assert_eq!(days("Employee ID,Hire Date\n1,04/01/2019\n")[0][0], "");
    read("Employee ID,Hire Date\n1,04/01/2030\n").assert_rejected(&[(2, "04/01/2030")]);
}

#[test]
fn a_rehire_counts_and_a_day_that_stands_for_none_does_not() {
    let file = "Employee ID,Hire Date,Rehire Date,Termination Date\n1,2011-02-01,2030-04-01,9999-12-31\n";
    assert_eq!(days(file), [["2030-04-01", "", "", ""]]);
}

#[test]
fn a_cancelled_hire_keeps_its_first_day_and_a_planned_rehire_does_not() {
    let file = "Employee ID,Hire Date,Rehire Date,Termination Date\n1,2030-05-01,,2030-04-15\n2,2011-02-01,2030-05-01,2030-04-15\n";
    assert_eq!(days(file), [["2030-05-01", "2030-04-15", "", ""], ["", "2030-04-15", "", ""]]);
}

#[test]
fn an_absence_whose_end_cannot_be_read_is_left_out() {
    assert_eq!(days("Employee ID,Absent from,Absent until\n1,25/03/2024,01/04/2024\n"), [[""; 4]]);
}

#[test]
fn a_holiday_switches_nobody_off() {
    assert_eq!(days("Employee ID,Leave Start Date\n1,2030-02-27\n"), [[""; 4]]);
}
