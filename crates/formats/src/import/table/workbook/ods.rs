//! OpenDocument spreadsheets. calamine would write out all repeated cells first, and drop the text that a number shows.

use std::collections::HashSet;
use std::io::{Cursor, Read};

use calamine::DataRef;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion, escape};

use super::cells::{Budget, Rows, cell_text, is_blank};
use super::{Workbook, broken};
use crate::import::messages::{self, Message};

/// Programs that calculate formulas before they save, by the start of the name that they leave in the file.
const SPREADSHEETS: [&str; 7] =
    ["LibreOffice", "Collabora", "OpenOffice", "MicrosoftOffice", "ONLYOFFICE", "Gnumeric", "Calligra"];

pub struct Ods {
    content: String,
    is_calculated: bool,
    counts_from_1904: bool,
    /// Each visible sheet's name, and where its element begins in the content.
    sheets: Vec<(String, usize)>,
}

fn part(bytes: &[u8], name: &str) -> Result<Option<String>, Message> {
    let (mut archive, mut text) = (zip::ZipArchive::new(Cursor::new(bytes)).map_err(broken)?, String::new());
    let Ok(mut part) = archive.by_name(name) else { return Ok(None) };
    part.read_to_string(&mut text).map_err(broken)?;
    Ok(Some(text.trim_start_matches('\u{FEFF}').to_owned()))
}

fn reader(xml: &str) -> Reader<&[u8]> {
    let mut reader = Reader::from_str(xml);
    reader.config_mut().expand_empty_elements = true;
    reader
}

fn attribute(element: &BytesStart<'_>, name: &str) -> Option<String> {
    Some(element.try_get_attribute(name).ok()??.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}

fn count(element: &BytesStart<'_>, name: &str) -> usize {
    attribute(element, name).and_then(|count| count.parse::<u32>().ok()).map_or(1, |count| count as usize)
}

impl Ods {
    /// `None` if the archive is no OpenDocument file.
    pub fn open(bytes: &[u8]) -> Result<Option<Self>, Message> {
        if part(bytes, "META-INF/manifest.xml")?.is_some_and(|manifest| manifest.contains(":encryption-data")) {
            return Err(messages::protected_workbook());
        }
        let Some(content) = part(bytes, "content.xml")? else { return Ok(None) };
        let about = part(bytes, "meta.xml")?.unwrap_or_default();
        let is_calculated = SPREADSHEETS.iter().any(|name| about.contains(&format!("<meta:generator>{name}")));
        let (mut xml, mut sheets, mut style, mut hidden_styles) = (reader(&content), Vec::new(), None, HashSet::new());
        let mut counts_from_1904 = false;
        loop {
            let start = xml.buffer_position() as usize;
            match xml.read_event().map_err(broken)? {
                Event::Start(element) => match element.name().0 {
                    "table:null-date" => {
                        counts_from_1904 =
                            attribute(&element, "table:date-value").is_some_and(|day| day.starts_with("1904"));
                    }
                    "style:style" => style = attribute(&element, "style:name"),
                    "style:table-properties" if attribute(&element, "table:display").as_deref() == Some("false") => {
                        hidden_styles.extend(style.take());
                    }
                    "table:table" => {
                        if attribute(&element, "table:style-name").is_none_or(|style| !hidden_styles.contains(&style)) {
                            sheets.extend(attribute(&element, "table:name").map(|name| (name, start)));
                        }
                        xml.read_to_end(element.name()).map_err(broken)?;
                    }
                    _ => {}
                },
                Event::Eof => return Ok(Some(Self { content, is_calculated, counts_from_1904, sheets })),
                _ => {}
            }
        }
    }
}

impl Workbook for Ods {
    fn counts_from_1904(&self) -> bool {
        self.counts_from_1904
    }

    fn sheets(&self) -> Vec<String> {
        self.sheets.iter().map(|(name, _)| name.clone()).collect()
    }

    fn read(&mut self, sheet: &str, rows: &mut Rows) -> Result<Option<Message>, Message> {
        let start = self.sheets.iter().find(|(name, _)| name == sheet).map(|(_, start)| *start);
        let mut xml = reader(start.and_then(|start| self.content.get(start..)).ok_or_else(|| broken("no sheet"))?);
        let (mut lines, mut columns, mut filled, mut fault) = (1..1, 0..0, Vec::new(), None);
        // A program that cannot calculate may write an empty text for each formula.
        let (mut first_empty_result, mut has_results) = (None, self.is_calculated);
        while !rows.is_full() {
            match xml.read_event().map_err(broken)? {
                Event::Start(row) if row.name().0 == "table:table-row" => {
                    (lines, columns) = (lines.end..lines.end + count(&row, "table:number-rows-repeated"), 0..0);
                }
                Event::Start(cell) if ["table:table-cell", "table:covered-table-cell"].contains(&cell.name().0) => {
                    columns = columns.end..columns.end + count(&cell, "table:number-columns-repeated");
                    let value = value(&cell, shown_text(&mut xml, &cell, &mut rows.budget)?);
                    if attribute(&cell, "table:formula").is_some() {
                        let message = || messages::formula_without_value(lines.start, columns.start + 1);
                        match &value {
                            None => _ = fault.get_or_insert_with(message),
                            Some(text) if is_blank(text) => _ = first_empty_result.get_or_insert_with(message),
                            Some(_) => has_results = true,
                        }
                    }
                    let spanned = lines.start..lines.start + count(&cell, "table:number-rows-spanned");
                    rows.merge(spanned, columns.start);
                    let text = value.filter(|text| !is_blank(text) && !columns.is_empty());
                    filled.extend(text.map(|text| (columns.clone(), text)));
                }
                // A sheet often ends in a million repeats of an empty row.
                Event::End(row) if row.name().0 == "table:table-row" && !filled.is_empty() => {
                    for line in lines.clone() {
                        for (columns, text) in &filled {
                            columns.clone().try_for_each(|column| rows.add(line, column, text))?;
                        }
                        if rows.is_full() {
                            break;
                        }
                    }
                    filled.clear();
                }
                Event::End(table) if table.name().0 == "table:table" => break,
                Event::Eof => return Err(broken("its sheet has no end")),
                _ => {}
            }
        }
        Ok(fault.or(first_empty_result.filter(|_| !has_results)))
    }
}

/// Reads up to the cell's end, and returns its paragraphs. `None` if it has none.
fn shown_text(xml: &mut Reader<&[u8]>, cell: &BytesStart<'_>, budget: &mut Budget) -> Result<Option<String>, Message> {
    let (mut paragraphs, mut depth): (Vec<String>, usize) = (Vec::new(), 0);
    loop {
        let text = match xml.read_event().map_err(broken)? {
            // Comments and drawings have paragraphs too.
            Event::Start(other) if !other.name().0.starts_with("text:") => {
                xml.read_to_end(other.name()).map_err(broken)?;
                continue;
            }
            Event::Start(element) => {
                paragraphs.extend((depth == 0).then(String::new));
                depth += 1;
                match element.name().0 {
                    "text:s" => {
                        let spaces = count(&element, "text:c");
                        budget.spend(spaces).map(|()| " ".repeat(spaces))?
                    }
                    "text:tab" => "\t".to_owned(),
                    "text:line-break" => "\n".to_owned(),
                    _ => continue,
                }
            }
            Event::End(end) if end.name() == cell.name() => {
                return Ok((!paragraphs.is_empty()).then(|| paragraphs.join("\n")));
            }
            Event::End(_) => {
                depth = depth.saturating_sub(1);
                continue;
            }
            Event::Text(text) => text.xml10_content().into_owned(),
            Event::CData(text) => text.xml10_content().into_owned(),
            Event::GeneralRef(name) => escape::unescape(&format!("&{};", &*name)).map_err(broken)?.into_owned(),
            Event::Eof => return Err(broken("a cell has no end")),
            _ => continue,
        };
        paragraphs.last_mut().filter(|_| depth > 0).into_iter().for_each(|paragraph| *paragraph += &text);
    }
}

/// `None` if the cell has neither a value nor a text.
fn value(cell: &BytesStart<'_>, shown: Option<String>) -> Option<String> {
    if let Some(number) = attribute(cell, "office:value").and_then(|number| number.parse().ok()) {
        let (bare, is_plain) = (
            cell_text(&DataRef::Float(number), None),
            attribute(cell, "office:value-type").as_deref() == Some("float"),
        );
        return Some(shown.filter(|shown| is_plain && is_identifier_of(shown, &bare)).unwrap_or(bare));
    }
    let date = attribute(cell, "office:date-value").map(|date| match date.split_once('T') {
        Some((day, "00:00:00")) => day.to_owned(),
        Some((day, time)) => format!("{day} {time}"),
        // A time zone may follow the day.
        None => date.chars().take("2000-01-01".len()).collect(),
    });
    let mut others = ["office:boolean-value", "office:time-value", "office:string-value"].into_iter();
    match date.or_else(|| others.find_map(|name| attribute(cell, name))) {
        // An error, such as `#REF!`, has an empty string as its value.
        Some(empty) if empty.is_empty() => shown.or(Some(empty)),
        stated => stated.or(shown),
    }
}

/// Whether the text shows a whole number with only zeros, hyphens or literal text added, as `P0042` shows 42.
fn is_identifier_of(shown: &str, bare: &str) -> bool {
    let digits = shown.replace(|letter: char| !letter.is_ascii_digit(), "");
    let inner = shown.trim_matches(|letter: char| !letter.is_ascii_digit());
    digits.trim_start_matches('0') == bare.trim_start_matches('0')
        && !digits.is_empty()
        && inner.chars().all(|letter| letter.is_alphanumeric() || "-/".contains(letter))
}
