//! XLS and ODS. The files in the fixtures were written by other programs, and the rest here, record by record.

use std::io::{Cursor, Write};

use proptest::prelude::*;
use zip::write::SimpleFileOptions;

use crate::import::testing::{assert_refused, read};

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/../../server/tests/fixtures/imports/{name}", env!("CARGO_MANIFEST_DIR"))).expect(name)
}

fn cells(file: &[u8]) -> Vec<String> {
    let table = read(file).table.unwrap();
    table.rows.iter().map(|row| format!("{}: {}", row.line, row.cells.join("|"))).collect()
}

fn ods(rows: &str) -> Vec<u8> {
    let header = r#"<table:table-row><table:table-cell><text:p>Login</text:p></table:table-cell></table:table-row>"#;
    ods_body(&format!(r#"<table:table table:name="A">{header}{rows}</table:table>"#))
}

fn ods_body(body: &str) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("content.xml", SimpleFileOptions::default()).unwrap();
    write!(archive, "<office:body>{body}</office:body>").unwrap();
    archive.finish().unwrap().into_inner()
}

fn record(kind: u16, parts: &[&[u8]]) -> Vec<u8> {
    let data = parts.concat();
    [&kind.to_le_bytes()[..], &u16::try_from(data.len()).unwrap().to_le_bytes(), &data].concat()
}

fn cell(kind: u16, row: u16, column: u16, value: &[u8]) -> Vec<u8> {
    record(kind, &[&row.to_le_bytes(), &column.to_le_bytes(), &[0, 0], value])
}

fn compound_file(stream: &[u8]) -> Vec<u8> {
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream("Workbook").unwrap().write_all(stream).unwrap();
    file.into_inner().into_inner()
}

/// A workbook of one sheet. Version 5 is Excel 95, and 6 any later one.
fn xls(version: u8, globals: &[u8], sheet: &[u8]) -> Vec<u8> {
    let (begin, end) = (record(0x0809, &[&[0, version]]), record(0x000A, &[]));
    let name: &[u8] = if version == 5 { b"\x01A" } else { b"\x01\x00A" };
    let listed = |start: u32| record(0x0085, &[&start.to_le_bytes(), &[0, 0], name]);
    let start = begin.len() + globals.len() + listed(0).len() + end.len();
    compound_file(&[&begin, globals, &listed(start as u32), &end, &begin, sheet, &end].concat())
}

#[test]
fn a_workbook_reads_the_same_in_each_format() {
    let expected = [
        "2: P0042|Jörg & Łucja|1990-03-31|00107|1234|12.5|true||Sales",
        "4: P12345|Ida  Brandt|2001-12-01 08:30:00|00009|-7|0.25|false|left|Sales",
    ];
    for name in ["kinds-of-cell.xlsx", "kinds-of-cell.xls"] {
        assert_eq!(cells(&fixture(name)), expected, "{name}");
    }
    // In ODS, LibreOffice has stored these truth values as numbers.
    assert_eq!(
        cells(&fixture("kinds-of-cell.ods")),
        expected.map(|row| row.replace("true", "1").replace("false", "0"))
    );
    for name in ["kinds-of-cell.xlsx", "kinds-of-cell.xls", "kinds-of-cell.ods"] {
        assert_eq!(read(fixture(name)).table.unwrap().sheets, ["Staff"], "{name}");
    }
}

#[test]
fn a_formula_that_was_never_calculated_refuses_the_file() {
    assert_refused(fixture("formula-without-value.xls"), "row 2, column 3 has no saved result");
    assert_eq!(cells(&fixture("formula-with-empty-value.xls")), ["2: ida|Brandt"]);
    assert_eq!(cells(&fixture("formula-with-empty-value.ods")), ["2: ida|Brandt"]);
    let row = r#"<table:table-row><table:table-cell/><table:table-cell table:formula="of:=1"/></table:table-row>"#;
    assert_refused(ods(row), "row 2, column 2 has no saved result");
    let empty = row.replace(r#""of:=1"/>"#, r#""of:=1"><text:p/></table:table-cell>"#);
    assert_refused(ods(&empty), "row 2, column 2 has no saved result");
}

fn ods_row(cells: &[(&str, &str)]) -> String {
    let cell =
        |(more, text): &(&str, &str)| format!("<table:table-cell {more}><text:p>{text}</text:p></table:table-cell>");
    format!("<table:table-row>{}</table:table-row>", cells.iter().map(cell).collect::<String>())
}

fn label(row: u16, column: u16, text: &str) -> Vec<u8> {
    cell(0x0204, row, column, &[&[text.len() as u8, 0, 0], text.as_bytes()].concat())
}

#[test]
fn a_merged_cell_counts_for_each_of_its_rows_whatever_it_hides() {
    let expected = ["2: ida|Terminated", "3: omar|Terminated", "4: lena|Active"];
    let rows = [
        ods_row(&[("", "ida"), (r#"table:number-rows-spanned="2""#, "Terminated")]),
        ods_row(&[("", "omar"), ("", "Active")]),
        ods_row(&[("", "lena"), ("", "Active")]),
    ];
    assert_eq!(cells(&ods(&rows.concat())), expected);
    let logins = (0..).zip(["Login", "ida", "omar", "lena"]).map(|(row, text)| label(row, 0, text));
    let rest = [label(1, 1, "Terminated"), label(3, 1, "Active"), record(0x00E5, &[&[1, 0, 1, 0, 2, 0, 1, 0, 1, 0]])];
    assert_eq!(cells(&xls(6, &[], &logins.chain(rest).flatten().collect::<Vec<u8>>())), expected);
    assert_eq!(cells(&fixture("merged-cells.xlsx")), expected);
}

#[test]
fn a_fault_in_the_right_sheet_does_not_make_another_one_win() {
    let header = ods_row(&[("", "Login"), ("", "Last name"), ("", "Status")]);
    let stray = ods_row(&[(r#"table:number-columns-repeated="600""#, ""), ("", "x")]);
    let (first, second) = (ods_row(&[("", "ida")]), r#"</table:table><table:table table:name="Last year">"#);
    assert_refused(ods(&format!("{header}{first}{stray}{second}{header}{first}")), "more than 500 columns");
}

#[test]
fn a_count_of_days_without_a_date_format_starts_where_its_workbook_does() {
    let last_day = |file: Vec<u8>| read(file).people[0].details.last_day.unwrap().to_string();
    let sheet = [label(0, 0, "Login"), label(0, 1, "Last day"), label(1, 0, "ida")].concat();
    let sheet = [sheet, cell(0x0203, 1, 1, &f64::to_le_bytes(47_000.0))].concat();
    assert_eq!(last_day(xls(6, &[], &sheet)), "2028-09-04");
    assert_eq!(last_day(xls(6, &record(0x0022, &[&[1, 0]]), &sheet)), "2032-09-05");

    let rows = ods_row(&[("", "Login"), ("", "Last day")]) + &ods_row(&[("", "ida"), (r#"office:value="47000""#, "")]);
    let start = r#"<table:null-date table:date-value="1904-01-01"/>"#;
    assert_eq!(
        last_day(ods_body(&format!(r#"{start}<table:table table:name="A">{rows}</table:table>"#))),
        "2032-09-05"
    );
}

#[test]
fn a_number_that_is_no_day_does_not_become_one() {
    let date_style = record(0x00E0, &[&[0, 0, 14, 0]]);
    let from_1904 = [record(0x0022, &[&[1, 0]]), date_style].concat();
    let dates = (1..).zip([20_200_131.0, 0.0, 1.0]).flat_map(|(row, day)| cell(0x0203, row, 0, &f64::to_le_bytes(day)));
    let sheet: Vec<u8> = label(0, 0, "Login").into_iter().chain(dates).collect();
    assert_eq!(cells(&xls(6, &from_1904, &sheet)), ["2: 20200131", "3: 1899-12-31", "4: 1904-01-02"]);
    let zoned = ods_row(&[(r#"office:date-value="2020-01-31+01:00""#, "31.1.")]);
    assert_eq!(cells(&ods(&zoned)), ["2: 2020-01-31"]);
}

#[test]
fn a_shared_text_can_change_its_width_between_two_records() {
    let texts = [
        record(0x00FC, &[&[2, 0, 0, 0, 2, 0, 0, 0], b"\x05\x00\x00Login", b"\x04\x00\x08\x01\x00Ma"]),
        record(0x003C, &[b"\x01\x42\x01a\x00", &[0; 4]]),
    ];
    let bottom_up = [cell(0x00FD, 1, 0, &[1, 0, 0, 0]), cell(0x00FD, 0, 0, &[0; 4])];
    assert_eq!(cells(&xls(6, &texts.concat(), &bottom_up.concat())), ["2: Mała"]);
}

#[test]
fn excel_95_writes_its_texts_in_a_code_page() {
    let sheet = [cell(0x0204, 0, 0, b"\x05\x00Login"), cell(0x0204, 1, 0, b"\x04\x00Ma\xB3a")];
    assert_eq!(cells(&xls(5, &record(0x0042, &[&1250_u16.to_le_bytes()]), &sheet.concat())), ["2: Mała"]);
}

#[test]
fn a_small_file_cannot_take_much_memory() {
    // Read whole, this file of under a megabyte would take more than three gigabytes.
    let text = record(0x00FC, &[&[1, 0, 0, 0, 1, 0, 0, 0], &60_000_u16.to_le_bytes(), &[0], &[b'x'; 60_000]]);
    let uses: Vec<u8> = (0..60_000).flat_map(|row| cell(0x00FD, row, 0, &[0; 4])).collect();
    assert_refused(xls(6, &text, &uses), "unpacks to more than");
    assert_refused(xls(6, &[], &cell(0x0203, u16::MAX, u16::MAX, &[0; 8])), "more than 500 columns");

    let row = |rows: u32, text: &str| {
        let cell = format!("<table:table-cell><text:p>{text}</text:p></table:table-cell>");
        ods(&format!(r#"<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>"#))
    };
    assert_refused(row(1, r#"a<text:s text:c="4000000000"/>b"#), "unpacks to more than");
    assert_refused(row(4_000_000_000, &"x".repeat(1000)), "unpacks to more than");
    assert_eq!(cells(&row(4_000_000_000, " &#x200B;")), [""; 0]);
}

#[test]
fn a_password_is_named_as_the_cause() {
    assert_refused(xls(6, &record(0x002F, &[&[0, 0]]), &[]), "has a password");
}

fn stream_of(name: &str) -> Vec<u8> {
    let (mut file, mut stream) = (cfb::CompoundFile::open(Cursor::new(fixture(name))).unwrap(), Vec::new());
    std::io::copy(&mut file.open_stream("Workbook").unwrap(), &mut stream).unwrap();
    stream
}

proptest! {
    #[test]
    fn an_xls_file_that_is_cut_off_is_refused_or_gives_all_rows(cut: prop::sample::Index) {
        let stream = stream_of("kinds-of-cell.xls");
        let shortened = compound_file(&stream[..cut.index(stream.len())]);
        if crate::import::testing::Import::default().read(&shortened).is_ok() {
            prop_assert_eq!(cells(&shortened), cells(&fixture("kinds-of-cell.xls")));
        }
    }
}
