//! A file with the directory as it was at shutdown. The next process reads it much faster than the database.
//!
//! The file exists only while no process uses the directory: it is written at shutdown and deleted when read. So it
//! never holds an erased person. It is ignored if it is damaged or does not match the database's current state.
//!
//! It is a series of frames, each a length, a checksum and MessagePack. The first holds the `Label`; the last is empty.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::SystemTime;

use connection::{ConnectionError, Ownership};
use model::records::{Kind, Record};
use rules::directory::{Counters, DirectoryLoader};
use rules::{Directory, View};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::{Store, StoreResult};

const FILE: &str = "start-up.cache";
const RECORDS_PER_FRAME: usize = 2000;

#[derive(PartialEq, Serialize, Deserialize)]
struct Label {
    /// The binary's size and modification time. Fields are stored by position, which another build may have changed.
    program: Option<(u64, SystemTime)>,
    epoch: String,
    counters: Counters,
    /// A random id that is stored in the database too. Two copies of a database can reach the same counters by different changes.
    shutdown: Option<String>,
}

/// Read at startup, because an upgrade may replace the binary while this process runs.
static PROGRAM: LazyLock<Option<(u64, SystemTime)>> = LazyLock::new(|| {
    let file = std::env::current_exe().and_then(std::fs::metadata).ok()?;
    Some((file.len(), file.modified().ok()?))
});

impl Store {
    fn cache_file(&self) -> Option<PathBuf> {
        if let Ownership::Own(Some(folder)) = self.connection.ownership() { Some(folder.join(FILE)) } else { None }
    }

    async fn label(&self) -> StoreResult<Label> {
        let shutdown = self.fetch("RETURN format:current.shutdown", []).await?;
        Ok(Label { program: *PROGRAM, epoch: self.state().await?.epoch, counters: self.counters().await?, shutdown })
    }

    pub(crate) async fn take_start_up_cache(&self, empty: &Directory) -> StoreResult<Option<Directory>> {
        let Some(path) = self.cache_file() else { return Ok(None) };
        let label = self.label().await?;
        let Ok(file) = File::open(&path) else { return Ok(None) };
        std::fs::remove_file(&path).map_err(ConnectionError::of)?;
        let read = read(BufReader::new(file), &label, empty.clone());
        Ok(read
            .inspect_err(|error| tracing::info!("reading the whole database, as {FILE} does not serve: {error}"))
            .ok())
    }

    /// Writes the start-up cache. Nothing may be committed after this.
    pub async fn write_start_up_cache(&self, view: &View) -> StoreResult<()> {
        let Some(path) = self.cache_file() else { return Ok(()) };
        self.run("UPDATE format:current SET shutdown = <string> rand::uuid()", []).await?;
        let label = self.label().await?;
        if label.counters.revision != view.revision() || label.program.is_none() {
            return Ok(());
        }
        Ok(write(&path, &label, view)
            .inspect_err(|_| drop(std::fs::remove_file(&path)))
            .map_err(ConnectionError::of)?)
    }
}

fn write(path: &Path, label: &Label, view: &View) -> io::Result<()> {
    let mut output = BufWriter::new(private_folder::create_file(path)?);
    write_frame(&mut output, label)?;
    let kinds: Result<Vec<_>, _> = Kind::ALL.iter().map(|kind| view.all(*kind)).collect();
    let mut records = kinds.map_err(io::Error::other)?.into_iter().flatten();
    loop {
        let frame: Vec<Record> = records.by_ref().take(RECORDS_PER_FRAME).collect();
        write_frame(&mut output, &frame)?;
        if frame.is_empty() {
            return output.flush();
        }
    }
}

fn read(mut input: impl Read, wanted: &Label, mut empty: Directory) -> io::Result<Directory> {
    if read_frame::<Label>(&mut input)? != *wanted {
        return Err(io::Error::other("it is of another release, or of another state of the data"));
    }
    empty.counters = wanted.counters;
    let mut loading = DirectoryLoader::new(empty);
    loop {
        let frame: Vec<Record> = read_frame(&mut input)?;
        if frame.is_empty() {
            return Ok(loading.finish());
        }
        frame.into_iter().for_each(|record| loading.add(record));
    }
}

fn checksum(bytes: &[u8]) -> [u8; 4] {
    let mut checksum = flate2::Crc::new();
    checksum.update(bytes);
    checksum.sum().to_le_bytes()
}

fn write_frame(output: &mut impl Write, content: &impl Serialize) -> io::Result<()> {
    let bytes = rmp_serde::to_vec(content).map_err(io::Error::other)?;
    [&(bytes.len() as u64).to_le_bytes()[..], &checksum(&bytes), &bytes]
        .iter()
        .try_for_each(|part| output.write_all(part))
}

fn read_frame<T: DeserializeOwned>(input: &mut impl Read) -> io::Result<T> {
    let (mut length, mut expected, mut bytes) = ([0; 8], [0; 4], Vec::new());
    input.read_exact(&mut length)?;
    input.read_exact(&mut expected)?;
    input.take(u64::from_le_bytes(length)).read_to_end(&mut bytes)?;
    if checksum(&bytes) != expected {
        return Err(io::Error::other("it is damaged"));
    }
    rmp_serde::from_slice(&bytes).map_err(io::Error::other)
}
