//! A file with the directory as it was not long ago. A start reads it and catches up, which is much faster than
//! reading the database.
//!
//! An erasure or a purge removes the file. It is ignored if it is damaged, or if another program or database wrote it.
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

use crate::{Store, StoreResult, rows};

const FILE: &str = "start-up.cache";
const PARTIAL: &str = "partial";
const RECORDS_PER_FRAME: usize = 2000;

#[derive(PartialEq, Serialize, Deserialize)]
struct Label {
    /// The binary's size and modification time. Fields are stored by position, which another build may have changed.
    program: Option<(u64, SystemTime)>,
    epoch: String,
    counters: Counters,
    /// A random id that is stored in the database too. Two copies of a database can reach the same counters by different changes.
    id: Option<String>,
    history_size: usize,
}

/// What the database says about the file.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Expected {
    epoch: String,
    start_up_cache: Option<String>,
    /// The revision of the latest erasure or purge. A file from before that may hold what was removed.
    last_removal: u64,
}

impl Expected {
    fn admits(&self, label: &Label) -> bool {
        (label.program, &label.epoch, &label.id) == (*PROGRAM, &self.epoch, &self.start_up_cache)
            && label.counters.revision >= self.last_removal
    }
}

/// How far the start-up cache is behind the directory.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lag {
    /// Also for a database that has no such cache.
    None,
    Entries(usize),
    Missing,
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

    async fn expected(&self) -> StoreResult<Expected> {
        self.fetch("SELECT * FROM ONLY format:current", []).await
    }

    pub(crate) fn remove_start_up_cache(&self) {
        let Some((file, path)) = self.cache_file().and_then(|path| Some((File::open(&path).ok()?, path))) else {
            return;
        };
        std::fs::remove_file(path).ok();
        // Freeing a large file takes a while, and happens when it is closed.
        tokio::task::spawn_blocking(|| drop(file));
    }

    pub(crate) async fn read_start_up_cache(&self, empty: &Directory) -> StoreResult<Option<Directory>> {
        let Some(path) = self.cache_file() else { return Ok(None) };
        // A kill may have left it, and no erasure would find it.
        std::fs::remove_file(path.with_extension(PARTIAL)).ok();
        let Ok(file) = File::open(&path) else { return Ok(None) };
        let read = read(BufReader::new(file), &self.expected().await?, empty.clone()).inspect_err(|error| {
            tracing::info!("reading the whole database, as {FILE} does not serve: {error}");
            self.remove_start_up_cache();
        });
        Ok(read.ok())
    }

    /// Also removes a file that must not be used, such as after an erasure by another process.
    pub async fn start_up_cache_lag(&self, revision: u64) -> StoreResult<Lag> {
        let Some(path) = self.cache_file().filter(|_| PROGRAM.is_some()) else { return Ok(Lag::None) };
        let (label, expected) =
            (File::open(path).and_then(|mut file| read_frame::<Label>(&mut file)), self.expected().await?);
        let Some(label) = label.ok().filter(|label| expected.admits(label)) else {
            self.remove_start_up_cache();
            return Ok(Lag::Missing);
        };
        if label.counters.revision >= revision {
            return Ok(Lag::None);
        }
        Ok(Lag::Entries(self.history_size().await?.saturating_sub(label.history_size)))
    }

    /// Commits may go on meanwhile, but no second call of this.
    pub async fn write_start_up_cache(&self, view: View, counters: Counters) -> StoreResult<()> {
        let Some(path) = self.cache_file() else { return Ok(()) };
        let (id, partial) = (uuid::Uuid::new_v4().to_string(), path.with_extension(PARTIAL));
        let (epoch, history_size) = (self.expected().await?.epoch, self.history_size().await?);
        let label = Label { program: *PROGRAM, epoch, counters, id: Some(id.clone()), history_size };
        let written = async {
            let file = partial.clone();
            let writing = tokio::task::spawn_blocking(move || write(&file, &label, &view));
            writing.await.map_err(ConnectionError::of)?.map_err(ConnectionError::of)?;
            self.run("UPDATE format:current SET start_up_cache = $id RETURN NONE", [("id", rows::plain(id))]).await?;
            std::fs::rename(&partial, path).map_err(ConnectionError::of)?;
            // Someone may have been erased while it was being written.
            self.start_up_cache_lag(counters.revision).await.map(drop)
        };
        written.await.inspect_err(|_| drop(std::fs::remove_file(&partial)))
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

fn read(mut input: impl Read + Send, expected: &Expected, mut empty: Directory) -> io::Result<Directory> {
    let label: Label = read_frame(&mut input)?;
    if !expected.admits(&label) {
        return Err(io::Error::other("it is of another release, or of another state of the data"));
    }
    empty.counters = label.counters;
    let mut loading = DirectoryLoader::new(empty);
    let (sender, frames) = std::sync::mpsc::sync_channel(2);
    std::thread::scope(|scope| {
        // One core decodes a frame while the other adds the one before. It stops when nobody listens any more.
        scope.spawn(move || while sender.send(read_frame::<Vec<Record>>(&mut input)).is_ok() {});
        for frame in frames {
            let frame = frame?;
            if frame.is_empty() {
                break;
            }
            frame.into_iter().for_each(|record| loading.add(record));
        }
        Ok(loading.finish())
    })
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
