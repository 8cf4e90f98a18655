//! Keyword arguments, as the options of the library.

use std::fmt::Display;
use std::str::FromStr;

use pyo3::prelude::*;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::call::wrong_call;
use crate::measure::job::Schedule;

/// The keyword arguments that are not `None`, which arrive as a JSON object.
pub(super) struct Settings(Map<String, Value>);

impl Settings {
    pub(super) fn new(json: &str) -> PyResult<Self> {
        serde_json::from_str(json).map(Self).map_err(wrong_call)
    }

    pub(super) fn take<T: DeserializeOwned>(&mut self, key: &str) -> PyResult<Option<T>> {
        let value = self.0.remove(key).map(serde_json::from_value).transpose();
        value.map_err(|error| wrong_call(format!("{key}: {error}")))
    }

    /// Replaces a default, if `key` is given.
    pub(super) fn set<T: DeserializeOwned>(&mut self, key: &str, option: &mut T) -> PyResult<()> {
        if let Some(value) = self.take(key)? {
            *option = value;
        }
        Ok(())
    }

    /// A list of names, read as the command line reads them.
    pub(super) fn names<T: FromStr<Err: Display>>(
        &mut self,
        key: &str,
    ) -> PyResult<Option<Vec<T>>> {
        let parse = |name: String| name.parse().map_err(wrong_call);
        self.take::<Vec<String>>(key)?
            .map(|names| names.into_iter().map(parse).collect())
            .transpose()
    }

    pub(super) fn schedule(&mut self) -> PyResult<Schedule> {
        Ok(Schedule { threads: self.take("threads")?, checkpoint: self.take("checkpoint")? })
    }

    /// Refuses what nobody has asked for.
    pub(super) fn finish(self) -> PyResult<()> {
        match self.0.keys().next() {
            Some(key) => Err(wrong_call(format!("there is no setting `{key}` here"))),
            None => Ok(()),
        }
    }
}

/// Sets the fields of some options from the settings of the same names.
macro_rules! fill {
    ($options:expr, $settings:expr; $($field:ident),+) => {
        $($settings.set(stringify!($field), &mut $options.$field)?;)+
    };
}

pub(super) use fill;
