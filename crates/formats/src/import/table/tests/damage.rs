//! Rows that are rejected, and files that are refused.

use super::{STAFF, workbook};
use crate::import::testing::{Import, assert_refused, read};

#[test]
fn bad_rows_are_rejected_by_line_and_count_as_present() {
    let feed = read(
        "empno,email,born,status,note\r\n1,p1@example.org,,active,\"two\r\nlines\"\r\n\r\n2,a@example.org,,,\r\n\
         2,b@example.org,31.02.1990,,\r\n3,same@example.org,,,\r\n4,SAME@example.org,,,\r\n\
         5,p5@example.org,soon,inactive,\r\n6,p6@example.org,,maybe,\r\n,p7@example.org,,,\r\n\
         8,p8@example.org,,,one,too many\r\n1.2E+11,p9@example.org,,,\r\n",
    );
    feed.assert_rejected(&[
        (5, "line 6"),
        (6, "line 5"),
        (10, "“maybe” in “status” mean active or inactive"),
        (11, "is missing"),
        (12, "6 cells"),
        (13, "rounded"),
    ]);
    for name in ["1", "2", "3", "4", "5", "6", "p7@example.org", "8", "p9@example.org"] {
        assert!(feed.mentioned.contains(name), "{name}");
    }
    let closed: Vec<&str> = feed.people.iter().filter(|person| person.is_closed()).map(|person| &*person.key).collect();
    assert_eq!(closed, ["5"]);
}

#[test]
fn a_key_that_lost_its_zeros_is_rejected_and_its_owner_counts_as_present() {
    let file = "Personalnummer;Name\n1;Anna Alt\n";
    assert_eq!(read(file).accepted()[0].key, "1");
    let feed = Import { known_keys: &["001"], ..Import::default() }.read(file).unwrap();
    feed.assert_rejected(&[(2, "leading zeros")]);
    assert!(feed.mentioned.contains("001"));
}

#[test]
fn duplicate_units_and_cycles_are_rejected_and_parents_come_first() {
    let feed = read("id,name,parent\nf,Child,a\na,Top,\nb,Twin,a\nb,Twin,a\nd,Egg,e\ne,Hen,d\n");
    feed.assert_rejected(&[(4, "Duplicate key"), (5, "Duplicate key"), (6, "own ancestors"), (7, "own ancestors")]);
    assert_eq!(feed.units.iter().map(|(_, unit)| &unit.name).collect::<Vec<_>>(), ["Top", "Child"]);
}

#[test]
fn a_file_that_was_cut_off_is_incomplete() {
    let feed = read(&STAFF[..STAFF.find("00102").unwrap() + 3]);
    feed.assert_rejected(&[(3, "cut off")]);
    assert!(feed.incomplete && feed.people.len() == 1);
}

#[test]
fn a_file_without_rows_is_empty() {
    for file in ["", "\u{FEFF}\r\n", STAFF.lines().next().unwrap()] {
        assert!(read(file).is_empty(), "{file:?}");
    }
}

#[test]
fn an_unclosed_quote_refuses_the_file() {
    let file = STAFF.replace("Jördis", "\"Jördis").replace("\"Research, Development\"", "Research");
    assert_refused(file, "line 2 is not closed");
}

#[test]
fn other_formats_are_refused_by_name() {
    assert_refused(b"%PDF-1.7", "neither a workbook");
    assert_refused(b"\xD0\xCF\x11\xE0", "no readable XLSX, XLS or ODS");
    assert_refused(b"PK\x03\x04cut", "no readable XLSX");
}

#[test]
fn input_past_a_limit_is_refused() {
    assert_refused(format!("id\n{}", "1\n".repeat(2_000_001)), "more than 2000000 rows");
    assert_refused(format!("id{}\n", ",a".repeat(500)), "more than 500 columns");
    assert_refused(workbook(r#"<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>"#), "more than 500 columns");
    let bomb = workbook(&" ".repeat(33 << 20));
    assert!(bomb.len() < 300_000);
    assert_refused(bomb, "unpacks to more than 32 MiB");
}

#[test]
fn a_row_of_millions_of_separators_is_refused_before_it_is_read_whole() {
    assert_refused(
        format!("username,last name\nada,Byron\nben{}\n", ",".repeat(3 << 20)),
        "line 3 is longer than 2 MB",
    );
}
