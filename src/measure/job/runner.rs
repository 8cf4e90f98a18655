//! Runs a job, or one shard of it.

use std::io::Write;
use std::num::NonZero;
use std::ops::Range;
use std::path::PathBuf;

use serde_json::Value;

use super::batch::Batch;
use super::checkpoint::Checkpoint;
use super::error::JobError;
use super::journal::{Chain, Header, Record, closing_line};
use super::shard::Shard;
use super::unit::{Ending, Job};
use crate::Control;
use crate::base::{clock::Instant, threads};

/// More threads than this for each core would only use up memory.
const THREADS_PER_CORE: usize = 8;

/// How a long run is carried out. None of it changes the result.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Schedule {
    /// The number of threads, by default one for each core.
    pub threads: Option<NonZero<usize>>,
    /// A file that keeps the finished work, and from which the same run resumes.
    pub checkpoint: Option<PathBuf>,
}

/// The plan in the checkpoint of `schedule`, if a run of this kind has begun there.
pub(crate) fn begun<J: Job>(schedule: &Schedule) -> Option<J::Plan> {
    let header = Checkpoint::header(schedule.checkpoint.as_deref()?)?;
    serde_json::from_value(header.plan).ok().filter(|_| header.command == J::KIND)
}

/// Runs all of `job`, and gives `fold` the tallies in the order of their units.
///
/// It reports progress to `control`, in units. `fold` stops the run by cancelling `control`.
pub(crate) fn run<J: Job>(
    job: &J,
    schedule: &Schedule,
    control: &Control,
    mut fold: impl FnMut(J::Tally),
) -> Result<Ending, JobError> {
    drive(job, &Header::new(job, Shard::WHOLE), schedule, control, |record, _| {
        fold(record.tally);
        Ok(())
    })
}

/// Runs one shard of `job`, and streams to `out` the file that a merge reads.
pub(crate) fn write_shard<J: Job>(
    job: &J,
    shard: Shard,
    schedule: &Schedule,
    control: &Control,
    out: &mut dyn Write,
) -> Result<Ending, JobError> {
    let header = Header::new(job, shard);
    let mut chain = Chain::new(&header);
    // Held back, so that a checkpoint that is refused leaves nothing printed.
    let mut opening = header.line();
    let mut write = |line: String| {
        let text = std::mem::take(&mut opening) + &line;
        out.write_all(text.as_bytes()).map_err(JobError::Output)
    };
    let (mut summary, mut batch) = (Value::Null, Batch::new(job));
    let ending = drive(job, &header, schedule, control, |record, whole| {
        if !whole {
            return Ok(());
        }
        J::summarize(&mut summary, &record.tally);
        batch.add(record, f64::INFINITY).map_or(Ok(()), |record| write(chain.line(&record)))
    })?;
    batch.rest().map_or(Ok(()), |record| write(chain.line(&record)))?;
    write(closing_line(ending.partial, &summary))?;
    Ok(ending)
}

/// Gives `take` each record, and whether it and all before it are whole.
fn drive<J: Job>(
    job: &J,
    header: &Header,
    schedule: &Schedule,
    control: &Control,
    mut take: impl FnMut(Record<J::Tally>, bool) -> Result<(), JobError>,
) -> Result<Ending, JobError> {
    let mut units = header.share();
    control.expect(units.end - units.start);
    let checkpoint = schedule.checkpoint.as_deref().map(|path| Checkpoint::open(path, header));
    let mut checkpoint = checkpoint.transpose()?;
    let (mut seconds, mut sift) = (0.0, job.sieve());
    if let Some(checkpoint) = &checkpoint {
        checkpoint.replay(|mut record| {
            sift(&mut record.tally);
            units.start += record.units;
            seconds += record.seconds;
            control.advance(record.units);
            take(record, true).map(|()| !control.is_cancelled())
        })?;
    }
    let cores = threads::cores();
    let threads = schedule.threads.map_or(cores, NonZero::get).min(cores * THREADS_PER_CORE);
    let (mut clock, mut unbroken) = (Instant::now(), true);
    let mut unsaved = Batch::new(job);
    each_unit(job, units.clone(), threads, control, |mut tally, whole| {
        sift(&mut tally);
        let since = std::mem::replace(&mut clock, Instant::now());
        let record = Record { units: 1, seconds: (clock - since).as_secs_f64(), tally };
        seconds += record.seconds;
        unbroken &= whole;
        if unbroken {
            units.start += 1;
            control.advance(1);
            if let Some(checkpoint) = &mut checkpoint
                && let Some(due) = unsaved.add(record.clone(), checkpoint.delay(seconds))
            {
                checkpoint.append(&due)?;
            }
        }
        take(record, unbroken)
    })?;
    if let (Some(checkpoint), Some(rest)) = (&mut checkpoint, unsaved.rest()) {
        checkpoint.append(&rest)?;
    }
    Ok(Ending { partial: !units.is_empty(), seconds })
}

/// Gives `take` the tally of each unit in order, and whether all its parts ran undisturbed.
fn each_unit<J: Job>(
    job: &J,
    units: Range<u64>,
    threads: usize,
    control: &Control,
    mut take: impl FnMut(J::Tally, bool) -> Result<(), JobError>,
) -> Result<(), JobError> {
    let parts = job.parts();
    let (mut begun, mut done, mut unbroken) = (None, 0, true);
    let work = |part| job.run(part, control);
    threads::in_order(
        units.start * parts..units.end * parts,
        threads,
        control,
        work,
        |next, whole| {
            match &mut begun {
                Some(tally) => job.join(tally, next),
                None => begun = Some(next),
            }
            (done, unbroken) = (done + 1, unbroken && whole);
            begun.take_if(|_| done % parts == 0).map_or(Ok(()), |tally| take(tally, unbroken))
        },
    )?;
    begun.map_or(Ok(()), |tally| take(tally, false))
}
