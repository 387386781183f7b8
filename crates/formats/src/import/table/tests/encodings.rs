//! One table in the many forms in which people save it.

use model::source_records::UnitPlacement;
use serde_json::json;

use super::{STAFF, workbook};
use crate::import::testing::read;

fn with_separator(separator: u8, style: csv::QuoteStyle) -> String {
    let mut writer = csv::WriterBuilder::new().delimiter(separator).quote_style(style).from_writer(Vec::new());
    cells().iter().for_each(|row| writer.write_record(row).unwrap());
    String::from_utf8(writer.into_inner().unwrap()).unwrap()
}

fn cells() -> Vec<csv::StringRecord> {
    csv::ReaderBuilder::new().has_headers(false).from_reader(STAFF.as_bytes()).records().map(Result::unwrap).collect()
}

fn with_dates(format: &str) -> String {
    let dates = cells().into_iter().skip(1).map(|row| row[4].to_owned());
    dates.fold(STAFF.to_owned(), |file, date| {
        file.replace(&date, &date.parse::<chrono::NaiveDate>().unwrap().format(format).to_string())
    })
}

/// The sample as a workbook with a title row, keys as zero-padded numbers, and real date cells.
fn as_workbook() -> Vec<u8> {
    let text = |value: &str| format!(r#"<c t="inlineStr"><is><t>{value}</t></is></c>"#);
    let cell = |value: &str| match (value.parse::<u32>(), value.parse::<chrono::NaiveDate>()) {
        (Ok(number), _) => format!(r#"<c s="2"><v>{number}</v></c>"#),
        (_, Ok(date)) => {
            format!(r#"<c s="1"><v>{}</v></c>"#, (date - "1899-12-30".parse::<chrono::NaiveDate>().unwrap()).num_days())
        }
        _ => text(value),
    };
    let rows: String = (3..)
        .zip(cells())
        .map(|(number, row)| format!(r#"<row r="{number}">{}</row>"#, row.iter().map(cell).collect::<String>()))
        .collect();
    workbook(&format!(r#"<row r="1">{}</row>{rows}"#, text("Staff list")))
}

#[test]
fn the_sample_gives_its_people_and_no_password() {
    let feed = read(STAFF);
    let [joerdis, rene, soeren, noemie] = feed.accepted() else { panic!("{:?}", feed.people) };
    assert_eq!([&joerdis.key, &joerdis.details.last_name, &joerdis.details.username], ["00101", "Müller-Weiß", ""]);
    assert_eq!(joerdis.details.birth_date, "1990-03-31".parse().ok());
    assert_eq!((joerdis.extensions(), &joerdis.password), (json!({"cost_center": "CC-10"}), &None));
    assert_eq!(rene.placement, UnitPlacement::Department { path: vec!["Research, Development".into()], key: None });
    assert_eq!(soeren.details.username, "00103");
    assert!(noemie.is_closed() && !joerdis.is_closed());
}

#[test]
fn a_table_means_the_same_however_it_was_saved() {
    let (header, body) = STAFF.split_once('\n').unwrap();
    let (windows, semicolons) = (STAFF.replace('\n', "\r\n"), with_separator(b';', csv::QuoteStyle::Necessary));
    let tabs = with_separator(b'\t', csv::QuoteStyle::Necessary).replace('\n', "\r\n");
    let texts = [
        format!("\u{FEFF}{windows}"),
        STAFF.replace('\n', "\r"),
        STAFF.trim().to_owned(),
        format!("sep=;\n{semicolons}"),
        format!("Staff list, March;;\n;;\n{semicolons};;;;\nTotal;4\n"),
        format!("#TYPE Microsoft.ActiveDirectory.Management.ADUser\n{}", with_separator(b',', csv::QuoteStyle::Always)),
        with_separator(b'|', csv::QuoteStyle::Necessary).replace('|', " | "),
        with_separator(b',', csv::QuoteStyle::Always).replace("\",\"", "\" , \""),
        STAFF.replace('\n', ",,\n\n"),
        format!("{}\n{body}{}\n", header.to_uppercase().replace(' ', "_"), header.to_uppercase().replace(' ', "_")),
        format!(
            "Pers.-Nr.,Vorname,Name,E-Mail-Adresse,Geburtsdatum,Abteilung,Aktiv,Cost Center,Kennwort\n{}",
            body.replace("Inactive", "nein").replace("Active", "ja")
        ),
        STAFF.replace("\n001", "\n'001").replace('ö', "o\u{308}").replace("Active,,", "Active,NULL,"),
        with_dates("%d.%m.%Y"),
        with_dates("%-m/%-d/%y"),
        with_dates("%d-%b-%Y"),
        with_dates("%d/%m/%Y 00:00"),
    ];
    let encoded = [
        format!("\u{FEFF}{tabs}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        encoding_rs::WINDOWS_1252.encode(&semicolons).0.into_owned(),
        as_workbook(),
    ];
    let expected = read(STAFF).content();
    for saved in texts.map(String::into_bytes).into_iter().chain(encoded) {
        assert_eq!(read(&saved).content(), expected, "{}", String::from_utf8_lossy(&saved));
    }
}

#[test]
fn a_stray_byte_spoils_no_other_letter() {
    let feed = read([&b"Login,Last name,Note\nanna,"[..], "Müller".as_bytes(), b",\xA7 5\n"].concat());
    let anna = &feed.accepted()[0];
    assert_eq!((anna.details.last_name.as_str(), anna.extensions()), ("Müller", json!({"note": "§ 5"})));
}
