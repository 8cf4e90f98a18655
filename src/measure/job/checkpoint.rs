//! A journal on disk that grows by a line at a time.

use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::encoding::recoded;
use super::error::JobError;
use super::journal::{Chain, Header, Reader, Record};
use crate::base::file::{self, File, write_whole};
use crate::base::{clock::Instant, threads};

/// A kill loses nothing that was written. A power cut loses about this much.
const SYNC_INTERVAL: Duration = Duration::from_secs(5);

/// Units that can be joined wait for their record until they make up this part of the run so far,
/// or this many seconds.
const UNSAVED_PART: f64 = 1.0 / 16.0;
const UNSAVED_SECONDS: f64 = 30.0;

/// The time that a run which has been told to stop gets to let go of its checkpoint.
const HANDOVER: Duration = Duration::from_secs(3);

pub(super) struct Checkpoint {
    file: File,
    name: String,
    chain: Chain,
    /// Where the last whole record ends, until what follows it has been cut off.
    end: Option<u64>,
    synced: Instant,
    /// A file keeps the format in which it was begun.
    allows_batches: bool,
}

impl Checkpoint {
    /// Opens the checkpoint of the run `header`, or starts one. Any other file is left as it is.
    pub(super) fn open(path: &Path, header: &Header) -> Result<Self, JobError> {
        let name = path.display().to_string();
        let file = lock(path, &name)?;
        if let Some(plain) = recoded(&mut BufReader::new(&file)).map_err(JobError::io(&name))? {
            // Records are appended in UTF-8, so the rest must be too.
            verified(Reader::open(plain.as_slice(), &name)?, header, &name)?;
            drop(file);
            write_whole(path, &plain).map_err(JobError::io(&name))?;
            return Self::open(path, header);
        }
        for header in [header, &header.in_format_1()] {
            complete_header(&file, header.line().as_bytes()).map_err(JobError::io(&name))?;
        }
        let reader = verified(read(&file, &name)?, header, &name)?;
        let allows_batches = reader.header.allows_batches();
        let (chain, end) = (reader.chain, Some(reader.bytes));
        Ok(Self { file, name, chain, end, synced: Instant::now(), allows_batches })
    }

    /// The header of the file at `path`, if that is a checkpoint.
    pub(super) fn header(path: &Path) -> Option<Header> {
        let mut source = BufReader::new(path.is_file().then(|| file::open(path))?.ok()?);
        match recoded(&mut source).ok()? {
            Some(plain) => Some(Reader::open(plain.as_slice(), "").ok()?.header),
            None => Some(Reader::open(source, "").ok()?.header),
        }
    }

    /// The seconds of work that may wait for their record, in a run that has lasted `seconds`.
    pub(super) fn delay(&self, seconds: f64) -> f64 {
        if self.allows_batches { (seconds * UNSAVED_PART).min(UNSAVED_SECONDS) } else { 0.0 }
    }

    /// Hands over the records that earlier runs wrote, until `each` returns false.
    pub(super) fn replay<T: DeserializeOwned>(
        &self,
        mut each: impl FnMut(Record<T>) -> Result<bool, JobError>,
    ) -> Result<(), JobError> {
        let mut reader = read(&self.file, &self.name)?;
        while let Some(record) = reader.next()?
            && each(record)?
        {}
        Ok(())
    }

    pub(super) fn append(&mut self, record: &Record<impl Serialize>) -> Result<(), JobError> {
        let line = self.chain.line(record);
        self.write(line.as_bytes()).map_err(JobError::io(&self.name))
    }

    fn write(&mut self, line: &[u8]) -> io::Result<()> {
        if let Some(end) = self.end.take() {
            self.file.set_len(end)?;
            self.file.seek(SeekFrom::Start(end))?;
        }
        self.file.write_all(line)?;
        if self.synced.elapsed() >= SYNC_INTERVAL {
            self.file.sync_data()?;
            self.synced = Instant::now();
        }
        Ok(())
    }
}

fn lock(path: &Path, name: &str) -> Result<File, JobError> {
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return Err(JobError::Unrecognized(name.into()));
    }
    let start = Instant::now();
    loop {
        match file::open_locked(path).map_err(JobError::io(name))? {
            Some(file) => return Ok(file),
            None if start.elapsed() < HANDOVER => threads::sleep(HANDOVER / 60),
            None => return Err(JobError::Busy(name.into())),
        }
    }
}

/// Reads to the end a file that must be of the run `header`.
fn verified<R: BufRead>(
    mut reader: Reader<R>,
    header: &Header,
    name: &str,
) -> Result<Reader<R>, JobError> {
    if let Some(difference) = reader.header.difference(header) {
        return Err(JobError::Foreign { file: name.into(), difference });
    }
    reader.verify()?;
    Ok(reader)
}

fn read<'a>(mut file: &'a File, name: &str) -> Result<Reader<BufReader<&'a File>>, JobError> {
    file.rewind().map_err(JobError::io(name))?;
    Reader::open(BufReader::new(file), name)
}

/// Finishes the first line of a file that is new, or was killed while that line was written.
fn complete_header(mut file: &File, line: &[u8]) -> io::Result<()> {
    let mut start = Vec::new();
    file.rewind()?;
    file.take(line.len() as u64).read_to_end(&mut start)?;
    file.write_all(line.strip_prefix(start.as_slice()).unwrap_or_default())
}
