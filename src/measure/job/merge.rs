//! The shards of one run, put back in order.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor};
use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde::de::DeserializeOwned;

use super::encoding::recoded;
use super::error::JobError;
use super::journal::{Header, Reader};
use super::unit::{Ending, Job};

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

    fn read(&self) -> Result<Reader<Box<dyn BufRead + '_>>, JobError> {
        let name = self.name();
        let mut source: Box<dyn BufRead> = match self {
            Self::File(path) => Box::new(open_file(path).map_err(JobError::io(&name))?),
            Self::Bytes { bytes, .. } => Box::new(bytes.as_slice()),
        };
        if let Some(plain) = recoded(&mut source).map_err(JobError::io(&name))? {
            source = Box::new(Cursor::new(plain));
        }
        Reader::open(source, &name)
    }

    /// The header, if the shard is whole.
    fn verify(&self) -> Result<Header, JobError> {
        let mut reader = self.read()?;
        reader.verify()?;
        self.finished(&reader)?;
        Ok(reader.header)
    }

    fn finished(&self, reader: &Reader<impl BufRead>) -> Result<(), JobError> {
        let (left, share) = (reader.remaining(), reader.header.share());
        if left.is_empty() {
            return Ok(());
        }
        Err(JobError::Incomplete(format!(
            "{} is partial: it has {} of the {} units of shard {}; run that shard again",
            self.name(),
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
    File::open(path).map(BufReader::new)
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
    pub fn open(paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Result<Self, JobError> {
        Self::gather(paths.into_iter().map(|path| Source::File(path.into())))
    }

    /// The shards with these contents, given in any order.
    pub fn from_texts(texts: impl IntoIterator<Item = String>) -> Result<Self, JobError> {
        Self::from_bytes(texts.into_iter().map(String::into_bytes))
    }

    pub(crate) fn from_bytes(contents: impl Iterator<Item = Vec<u8>>) -> Result<Self, JobError> {
        let source = |(bytes, place)| Source::Bytes { name: format!("item {place}"), bytes };
        Self::gather(contents.zip(1u64..).map(source))
    }

    /// The command that made them: `analyze` or `search`.
    pub fn command(&self) -> &str {
        &self.header.command
    }

    fn gather(mut sources: impl Iterator<Item = Source>) -> Result<Self, JobError> {
        let first = sources.next().ok_or(JobError::Incomplete("there are no shards".into()))?;
        let mut header = first.verify()?;
        let count = header.shard.count();
        let mut found = vec![(header.shard.index(), first)];
        for source in sources {
            let mut other = source.verify()?;
            let index = other.shard.index();
            if other.shard.count() == count {
                other.shard = header.shard;
            }
            if let Some(difference) = other.difference(&header) {
                let difference = format!("{difference} (compared with {})", found[0].1.name());
                return Err(JobError::Foreign { file: source.name(), difference });
            }
            header.premises = header.premises.or(other.premises);
            found.push((index, source));
        }
        found.sort_by_key(|&(index, _)| index);
        each_once(&found, count).map_err(JobError::Incomplete)?;
        Ok(Self { sources: found.into_iter().map(|(_, source)| source).collect(), header })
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

/// Tests that the ascending `found` are the shards 1 to `count`.
fn each_once(found: &[(u32, Source)], count: u32) -> Result<(), String> {
    const SHOWN: usize = 10;
    if let Some(((index, one), (_, other))) = found.iter().tuple_windows().find(|(a, b)| a.0 == b.0)
    {
        return Err(format!(
            "shard {index}/{count} is repeated: {} and {}",
            one.name(),
            other.name()
        ));
    }
    let absent = |index: &u32| found.binary_search_by_key(index, |found| found.0).is_err();
    let list = (1..=count).filter(absent).take(SHOWN).join(", ");
    match count as usize - found.len() {
        0 => Ok(()),
        1 => Err(format!("shard {list}/{count} is missing")),
        missing => {
            let more = if missing > SHOWN { ", …" } else { "" };
            Err(format!("{missing} of the {count} shards are missing: {list}{more}"))
        }
    }
}
