//! The backup file: gzipped JSON lines with a header, the rows, and a final `Trailer` with a checksum of both.

use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};

use flate2::Compression;
use flate2::bufread::MultiGzDecoder;
use flate2::write::GzEncoder;
use model::records::Instant;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::BackupError;
use crate::{DATA_FORMAT, PortableRow};

/// The version of the file layout. The rows have their own version, `data_format`.
const VERSION: usize = 1;
const GZIP_MARK: [u8; 2] = [0x1f, 0x8b];
const HEADER_LIMIT: u64 = 4096;
/// Far above the largest row, which is the report of an import.
const LINE_LIMIT: u64 = 256 << 20;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Header {
    rolebook_backup: usize,
    pub data_format: usize,
    release: String,
    pub created_at: Instant,
    pub revision: u64,
}

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Trailer {
    rows: u64,
    sha256: String,
}

#[derive(Default)]
struct RunningChecksum {
    rows: u64,
    hasher: Sha256,
}

impl RunningChecksum {
    fn add(&mut self, line: &[u8]) {
        self.hasher.update(line);
        self.hasher.update(b"\n");
    }

    fn trailer(&self) -> Trailer {
        Trailer {
            rows: self.rows,
            sha256: self.hasher.clone().finalize().iter().map(|byte| format!("{byte:02x}")).collect(),
        }
    }
}

pub struct Writer<W: Write> {
    output: BufWriter<GzEncoder<W>>,
    checksum: RunningChecksum,
}

impl<W: Write> Writer<W> {
    pub fn new(output: W, data_format: usize, created_at: Instant, revision: u64) -> io::Result<(Self, Header)> {
        let release = env!("CARGO_PKG_VERSION").to_owned();
        let header = Header { rolebook_backup: VERSION, data_format, release, created_at, revision };
        let mut writer = Self {
            output: BufWriter::new(GzEncoder::new(output, Compression::fast())),
            checksum: RunningChecksum::default(),
        };
        writer.line(&header)?;
        Ok((writer, header))
    }

    pub fn row(&mut self, row: &PortableRow) -> io::Result<()> {
        self.checksum.rows += 1;
        self.line(row)
    }

    /// Writes the seal, and returns the number of rows.
    pub fn finish(mut self) -> io::Result<u64> {
        self.line(&self.checksum.trailer())?;
        self.output.into_inner().map_err(io::IntoInnerError::into_error)?.finish()?;
        Ok(self.checksum.rows)
    }

    fn line(&mut self, content: &impl Serialize) -> io::Result<()> {
        let line = serde_json::to_vec(content)?;
        self.checksum.add(&line);
        self.output.write_all(&line)?;
        self.output.write_all(b"\n")
    }
}

pub struct Reader {
    pub header: Header,
    input: Box<dyn BufRead + Send>,
    checksum: RunningChecksum,
}

impl Reader {
    /// Accepts the file gzipped or not, and with any line endings or UTF-8 byte-order mark that an editor added.
    pub fn new(file: impl Read + Send + 'static) -> Result<Self, BackupError> {
        let mut file = BufReader::new(file);
        let mut input: Box<dyn BufRead + Send> = match file.fill_buf().map_err(unreadable)?.starts_with(&GZIP_MARK) {
            true => Box::new(BufReader::new(MultiGzDecoder::new(file))),
            false => Box::new(file),
        };
        let first = next_line(&mut input, HEADER_LIMIT)?.ok_or(BackupError::Foreign)?;
        if encoding_rs::Encoding::for_bom(&first).is_some_and(|(encoding, _)| encoding != encoding_rs::UTF_8) {
            return Err(damaged("it was saved as UTF-16; take the original, or save it as UTF-8"));
        }
        let first = first.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&first);
        let fields: serde_json::Value = serde_json::from_slice(first).map_err(|_| BackupError::Foreign)?;
        let number = |name: &str| fields.get(name).and_then(serde_json::Value::as_u64);
        let version = number("rolebook_backup").ok_or(BackupError::Foreign)?;
        if version > VERSION as u64 || number("data_format") > Some(DATA_FORMAT as u64) {
            return Err(BackupError::Newer);
        }
        let header = serde_json::from_slice(first).map_err(|_| damaged("its header is incomplete"))?;
        let mut checksum = RunningChecksum::default();
        checksum.add(first);
        Ok(Self { header, input, checksum })
    }

    /// The next row, or `None` at the end of the file once the checksum has been verified.
    pub fn row(&mut self) -> Result<Option<PortableRow>, BackupError> {
        let line = next_line(&mut self.input, LINE_LIMIT)?.ok_or_else(|| damaged("its end is missing"))?;
        if let Ok(row) = serde_json::from_slice(&line) {
            self.checksum.rows += 1;
            self.checksum.add(&line);
            return Ok(Some(row));
        }
        match serde_json::from_slice::<Trailer>(&line) {
            Err(_) => Err(damaged(&format!("row {} cannot be read", self.checksum.rows + 1))),
            Ok(trailer) if trailer != self.checksum.trailer() => Err(damaged("its checksum does not match")),
            Ok(_) if next_line(&mut self.input, HEADER_LIMIT)?.is_some() => Err(damaged("something follows its end")),
            Ok(_) => Ok(None),
        }
    }
}

/// The next line that is not blank. A line longer than `limit` is cut off, and so fails to parse as JSON.
fn next_line(input: &mut impl BufRead, limit: u64) -> Result<Option<Vec<u8>>, BackupError> {
    let mut line = Vec::new();
    while line.trim_ascii().is_empty() {
        line.clear();
        match input.take(limit).read_until(b'\n', &mut line) {
            Ok(0) => return Ok(None),
            Ok(_) => {}
            Err(error) => return Err(unreadable(error)),
        }
    }
    Ok(Some(line.trim_ascii().to_vec()))
}

/// An error that is not the system's comes from decrypting or unpacking.
fn unreadable(error: io::Error) -> BackupError {
    match error.raw_os_error() {
        Some(_) => error.into(),
        None => damaged(&format!("it was cut off or altered, and cannot be unpacked ({error})")),
    }
}

fn damaged(cause: &str) -> BackupError {
    BackupError::Damaged(cause.to_owned())
}
