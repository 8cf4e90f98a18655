//! The shards of one run, put back in order.

use std::cmp::Reverse;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use serde::de::{DeserializeOwned, IgnoredAny};

use super::encoding::recoded;
use super::error::JobError;
use super::journal::{HEADER_BYTES, Header, OPENING, Reader};
use super::roster::Run;
use super::unit::{Ending, Job};
use crate::base::file::{self, File};

#[derive(Debug)]
enum Source {
    File(PathBuf),
    Bytes { name: String, bytes: Vec<u8> },
}

impl Source {
    fn name(&self) -> String {
        match self {
            Self::File(path) => path.display().to_string(),
            Self::Bytes { name, .. } => name.clone(),
        }
    }

    fn text(&self) -> Result<Box<dyn BufRead + '_>, JobError> {
        let name = self.name();
        let mut source: Box<dyn BufRead> = match self {
            Self::File(path) => Box::new(open_file(path).map_err(JobError::io(&name))?),
            Self::Bytes { bytes, .. } => Box::new(bytes.as_slice()),
        };
        if let Some(plain) = recoded(&mut source).map_err(JobError::io(&name))? {
            source = Box::new(Cursor::new(plain));
        }
        Ok(source)
    }

    fn read(&self) -> Result<Reader<Box<dyn BufRead + '_>>, JobError> {
        Reader::open(self.text()?, &self.name()).map_err(|error| self.cut_short().unwrap_or(error))
    }

    /// The fault of a file that ends before its header does.
    fn cut_short(&self) -> Option<JobError> {
        let mut line = Vec::new();
        self.text().ok()?.take(HEADER_BYTES).read_until(b'\n', &mut line).ok()?;
        let opens = line.iter().zip(OPENING.as_bytes()).all(|(a, b)| a == b);
        let is_unfinished = serde_json::from_slice::<IgnoredAny>(&line).is_err_and(|e| e.is_eof());
        (opens && is_unfinished && !line.ends_with(b"\n")).then(|| {
            let fault = if line.is_empty() { "empty" } else { "truncated in its first line" };
            JobError::Incomplete(format!("{} is {fault}; run that shard again", self.name()))
        })
    }

    fn finished(&self, reader: &Reader<impl BufRead>) -> Result<(), JobError> {
        let (left, share) = (reader.remaining(), reader.header.share());
        if left.is_empty() {
            return Ok(());
        }
        Err(JobError::Incomplete(format!(
            "{} is partial{}: it has {} of the {} units of shard {}; run that shard again",
            self.name(),
            if reader.is_closed() { "" } else { " (truncated, or still being written)" },
            left.start - share.start,
            share.end - share.start,
            reader.header.shard,
        )))
    }
}

fn open_file(path: &Path) -> io::Result<BufReader<File>> {
    if !path.metadata()?.is_file() {
        // It is read twice, so that nothing is printed before all is known to be sound.
        return Err(io::Error::other("a shard must be a regular file"));
    }
    file::open(path).map(BufReader::new)
}

/// Every shard of one run, each once, finished and undamaged.
#[derive(Debug)]
pub struct Shards {
    /// In the order of their units.
    sources: Vec<Source>,
    header: Header,
}

impl Shards {
    /// The shards in these files, given in any order. A finished checkpoint is a shard too.
    ///
    /// The error is the first of those that [`Self::open_listing_faults`] gives.
    pub fn open(paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Result<Self, JobError> {
        Self::open_listing_faults(paths).map_err(|mut faults| faults.swap_remove(0))
    }

    /// As [`Self::open`], but it fails with every fault: those of single files in the order given,
    /// then the shards that are repeated or missing.
    pub fn open_listing_faults(
        paths: impl IntoIterator<Item = impl Into<PathBuf>>,
    ) -> Result<Self, Vec<JobError>> {
        Self::gather(paths.into_iter().map(|path| Source::File(path.into())).collect())
    }

    /// The shards with these contents, given in any order.
    pub fn from_texts(texts: impl IntoIterator<Item = String>) -> Result<Self, JobError> {
        Self::from_bytes(texts.into_iter().map(String::into_bytes))
            .map_err(|mut faults| faults.swap_remove(0))
    }

    pub(crate) fn from_bytes(
        contents: impl Iterator<Item = Vec<u8>>,
    ) -> Result<Self, Vec<JobError>> {
        let source = |(bytes, place)| Source::Bytes { name: format!("item {place}"), bytes };
        Self::gather(contents.zip(1u64..).map(source).collect())
    }

    /// The command that made them: `analyze`, `search`, `check` or `verify`.
    pub fn command(&self) -> &str {
        &self.header.command
    }

    fn gather(sources: Vec<Source>) -> Result<Self, Vec<JobError>> {
        if sources.is_empty() {
            return Err(vec![JobError::Incomplete("there are no shards".into())]);
        }
        let mut runs = Vec::new();
        let verify = |(position, source): (usize, &Source)| {
            let mut reader = source.read()?;
            let whole = reader.verify().and_then(|()| source.finished(&reader));
            Run::enter(&mut runs, reader.header, position);
            whole
        };
        let mut faults: Vec<_> = sources.iter().enumerate().map(verify).map(Result::err).collect();
        // The run that is meant is the one with the most files, so that a stray file is blamed
        // even if it comes first.
        runs.sort_by_key(|run| Reverse(run.files.len()));
        let mut runs = runs.into_iter();
        let Some(mut run) = runs.next() else {
            return Err(faults.into_iter().flatten().collect());
        };
        let name = |position: usize| sources[position].name();
        for other in runs {
            let difference = run.difference(&other.header).expect("equal runs are one");
            let difference = format!("{difference} (compared with {})", name(run.files[0].1));
            for (_, position) in other.files {
                let (file, difference) = (name(position), difference.clone());
                faults[position].get_or_insert(JobError::Foreign { file, difference });
            }
        }
        run.files.sort_unstable();
        let faults: Vec<_> = faults.into_iter().flatten().chain(run.faults(name)).collect();
        if !faults.is_empty() {
            return Err(faults);
        }
        let mut sources: Vec<_> = sources.into_iter().map(Some).collect();
        let sources = run.files.iter().filter_map(|file| sources[file.1].take()).collect();
        Ok(Self { sources, header: run.header })
    }

    /// The plan of the run, which must be of the kind `J`.
    pub(crate) fn plan<J: Job>(&self) -> Result<J::Plan, JobError> {
        let foreign = |difference| JobError::Foreign { file: self.sources[0].name(), difference };
        if self.command() != J::KIND {
            return Err(foreign(format!("it is from `{}`, not `{}`", self.command(), J::KIND)));
        }
        serde_json::from_value(self.header.plan.clone())
            .map_err(|error| foreign(format!("this version cannot read its plan ({error})")))
    }

    /// Whether any shard says what was known of the run. Those of format 1 do not.
    pub(crate) fn has_premises(&self) -> bool {
        self.header.premises.is_some()
    }

    pub(crate) fn premises<P: DeserializeOwned>(&self) -> Result<Option<P>, JobError> {
        self.header.premises.as_ref().map(P::deserialize).transpose().map_err(|error| {
            let difference = format!("this version cannot read its premises ({error})");
            JobError::Foreign { file: self.sources[0].name(), difference }
        })
    }

    /// Gives `fold` the tallies that an unsharded run would have given it.
    pub(crate) fn fold<J: Job>(&self, mut fold: impl FnMut(J::Tally)) -> Result<Ending, JobError> {
        let mut ending = Ending::default();
        for source in &self.sources {
            let mut reader = source.read()?;
            while let Some(record) = reader.next()? {
                ending.seconds += record.seconds;
                fold(record.tally);
            }
            source.finished(&reader)?;
        }
        Ok(ending)
    }
}
