//! Reading whole tables.

mod columns;
mod damage;
mod days;
mod encodings;
mod statuses;
mod xlsx_writer;

use xlsx_writer::workbook;

const STAFF: &str = include_str!("../../../../../../samples/staff.csv");
