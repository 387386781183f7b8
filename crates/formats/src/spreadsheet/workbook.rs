//! Writes an XLSX workbook row by row. Libraries for that keep the sheet in memory or in a temporary file until it is
//! complete, so a download could not begin before.

use std::fmt::Write as _;
use std::io::{self, BufWriter, Write};

use serde_json::Value;
use zip::ZipWriter;
use zip::write::{SimpleFileOptions, StreamWriter};

use super::Row;
use super::cell::plain_text;

/// Excel's limits. The header takes one row of each sheet.
const ROWS_PER_SHEET: usize = 1_048_575;
const CELL_LIMIT: usize = 32_767;
const MAIN: &str = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const PACKAGE: &str = "http://schemas.openxmlformats.org/package/2006";
const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const TYPES: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml";
const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>"#;
const FROZEN_HEADER: &str = r#"<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>"#;

pub struct Workbook<Output: Write> {
    archive: BufWriter<ZipWriter<StreamWriter<Output>>>,
    header: Row,
    sheets: Vec<String>,
    rows_in_sheet: usize,
    rows_per_sheet: usize,
    xml: String,
}

impl<Output: Write> Workbook<Output> {
    pub fn new(output: Output, columns: &[&str]) -> io::Result<Self> {
        let mut workbook = Self {
            archive: BufWriter::with_capacity(1 << 16, ZipWriter::new_stream(output)),
            header: columns.iter().copied().map(Value::from).collect(),
            sheets: Vec::new(),
            rows_in_sheet: 0,
            rows_per_sheet: ROWS_PER_SHEET,
            xml: String::new(),
        };
        workbook.begin_table().map(|()| workbook)
    }

    /// A table that is too long for one sheet goes on in the next.
    pub fn write(&mut self, row: &Row) -> io::Result<()> {
        if self.rows_in_sheet == self.rows_per_sheet {
            self.end_sheet()?;
            self.begin_table()?;
        }
        self.rows_in_sheet += 1;
        self.write_row(row)
    }

    /// Ends with a sheet that says what the table is.
    pub fn finish(mut self, about: &[(String, String)]) -> io::Result<()> {
        self.end_sheet()?;
        self.begin_sheet("About".to_owned(), "")?;
        about
            .iter()
            .try_for_each(|(name, value)| self.write_row(&vec![name.as_str().into(), value.as_str().into()]))?;
        self.end_sheet()?;
        let each = |part: &dyn Fn(usize, &str) -> String| {
            (1..).zip(&self.sheets).map(|(number, name)| part(number, name)).collect::<String>()
        };
        let types = each(&|number, _| {
            format!(r#"<Override PartName="/xl/worksheets/sheet{number}.xml" ContentType="{TYPES}.worksheet+xml"/>"#)
        });
        let sheets = each(&|number, name| format!(r#"<sheet name="{name}" sheetId="{number}" r:id="r{number}"/>"#));
        let links = each(&|number, _| {
            format!(
                r#"<Relationship Id="r{number}" Type="{RELATIONS}/worksheet" Target="worksheets/sheet{number}.xml"/>"#
            )
        });
        let types = format!(
            r#"<Types xmlns="{PACKAGE}/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="xml" ContentType="application/xml"/><Override PartName="/xl/workbook.xml" ContentType="{TYPES}.sheet.main+xml"/>{types}</Types>"#
        );
        let relationships =
            |links: &str| format!(r#"<Relationships xmlns="{PACKAGE}/relationships">{links}</Relationships>"#);
        let root = format!(r#"<Relationship Id="r1" Type="{RELATIONS}/officeDocument" Target="xl/workbook.xml"/>"#);
        let book = format!(
            r#"<workbook xmlns="{MAIN}" xmlns:r="{RELATIONS}"><bookViews><workbookView/></bookViews><sheets>{sheets}</sheets></workbook>"#
        );
        for (name, xml) in [
            ("[Content_Types].xml", types),
            ("_rels/.rels", relationships(&root)),
            ("xl/workbook.xml", book),
            ("xl/_rels/workbook.xml.rels", relationships(&links)),
        ] {
            self.begin_part(name, &xml)?;
        }
        self.archive.into_inner().map_err(io::IntoInnerError::into_error)?.finish()?.flush()
    }

    fn begin_part(&mut self, name: &str, xml: &str) -> io::Result<()> {
        self.archive.flush()?;
        let options = SimpleFileOptions::default()
            .compression_method(zip::CompressionMethod::Deflated)
            .compression_level(Some(1));
        self.archive.get_mut().start_file(name, options)?;
        write!(self.archive, "{DECLARATION}{xml}")
    }

    fn begin_sheet(&mut self, name: String, views: &str) -> io::Result<()> {
        self.sheets.push(name);
        let start = format!(
            r#"<worksheet xmlns="{MAIN}">{views}<sheetFormatPr defaultColWidth="22" defaultRowHeight="15"/><sheetData>"#
        );
        self.begin_part(&format!("xl/worksheets/sheet{}.xml", self.sheets.len()), &start)
    }

    fn begin_table(&mut self) -> io::Result<()> {
        let name = if self.sheets.is_empty() { "Rows".to_owned() } else { format!("Rows {}", self.sheets.len() + 1) };
        self.begin_sheet(name, FROZEN_HEADER)?;
        self.rows_in_sheet = 0;
        self.write_row(&self.header.clone())
    }

    fn end_sheet(&mut self) -> io::Result<()> {
        self.archive.write_all(b"</sheetData></worksheet>")
    }

    /// A cell of the type `inlineStr` is text whatever it starts with, so none can become a formula.
    fn write_row(&mut self, row: &Row) -> io::Result<()> {
        let xml = &mut self.xml;
        xml.clear();
        xml.push_str("<row>");
        for value in row {
            match value {
                Value::Null => xml.push_str("<c/>"),
                Value::Number(number) => write!(xml, "<c><v>{number}</v></c>").map_err(io::Error::other)?,
                other => {
                    let text = plain_text(other);
                    let is_padded = text.trim().len() < text.len();
                    xml.push_str(if is_padded {
                        r#"<c t="inlineStr"><is><t xml:space="preserve">"#
                    } else {
                        r#"<c t="inlineStr"><is><t>"#
                    });
                    push_escaped(xml, &text);
                    xml.push_str("</t></is></c>");
                }
            }
        }
        xml.push_str("</row>");
        self.archive.write_all(xml.as_bytes())
    }
}

fn push_escaped(xml: &mut String, text: &str) {
    let is_plain = |byte: u8| (b' '..=b'~').contains(&byte) && !b"&<>".contains(&byte);
    if text.len() <= CELL_LIMIT && text.bytes().all(is_plain) && !text.contains("_x") {
        return xml.push_str(text);
    }
    for (position, letter) in text.char_indices().take(CELL_LIMIT) {
        match letter {
            '&' => xml.push_str("&amp;"),
            '<' => xml.push_str("&lt;"),
            '>' => xml.push_str("&gt;"),
            // Excel would read `_x0041_` as an escaped letter.
            '_' if text.as_bytes().get(position + 1) == Some(&b'x')
                && text.as_bytes().get(position + 6) == Some(&b'_') =>
            {
                xml.push_str("_x005F_");
            }
            // XML cannot hold these.
            '\0'..='\u{8}' | '\u{B}' | '\u{C}' | '\u{E}'..='\u{1F}' | '\u{FFFE}' | '\u{FFFF}' => xml.push('\u{FFFD}'),
            other => xml.push(other),
        }
    }
}

#[cfg(test)]
mod tests {
    use calamine::Reader;
    use serde_json::json;

    use super::*;

    #[test]
    fn another_reader_gets_the_same_cells_from_every_sheet() {
        let (mut file, odd) = (Vec::new(), [" =1+1", "<&>\"ü", "_x0041_", "007"]);
        let mut workbook = Workbook::new(&mut file, &["a", "b", "c"]).unwrap();
        workbook.rows_per_sheet = 3;
        odd.iter().try_for_each(|text| workbook.write(&vec![json!(7), Value::Null, json!(text)])).unwrap();
        workbook.finish(&[("Report".into(), "Sample".into())]).unwrap();

        let mut read = calamine::Xlsx::new(io::Cursor::new(file)).unwrap();
        let line = |row: &[calamine::Data]| row.iter().map(ToString::to_string).collect::<Vec<_>>().join("|");
        let sheets = read.worksheets().into_iter().map(|(name, cells)| (name, Vec::from_iter(cells.rows().map(line))));
        let expected = json!([
            ["Rows", ["a|b|c", "7|| =1+1", "7||<&>\"ü", "7||_x0041_"]],
            ["Rows 2", ["a|b|c", "7||007"]],
            ["About", ["Report|Sample"]],
        ]);
        assert_eq!(json!(Vec::from_iter(sheets)), expected);
    }
}
