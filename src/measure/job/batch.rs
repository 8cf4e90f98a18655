//! Units in a row, gathered into one record so that files stay small.

use super::journal::Record;
use super::unit::Job;

pub(super) struct Batch<'a, J: Job> {
    job: &'a J,
    record: Option<Record<J::Tally>>,
}

impl<'a, J: Job> Batch<'a, J> {
    pub(super) fn new(job: &'a J) -> Self {
        Self { job, record: None }
    }

    /// Adds the next units. Gives all that it holds once that is full or has taken `seconds`.
    pub(super) fn add(&mut self, next: Record<J::Tally>, seconds: f64) -> Option<Record<J::Tally>> {
        match &mut self.record {
            None => self.record = Some(next),
            Some(record) => {
                record.units += next.units;
                record.seconds += next.seconds;
                self.job.join(&mut record.tally, next.tally);
            }
        }
        self.record.take_if(|record| record.seconds >= seconds || !self.job.has_room(&record.tally))
    }

    pub(super) fn rest(self) -> Option<Record<J::Tally>> {
        self.record
    }
}
