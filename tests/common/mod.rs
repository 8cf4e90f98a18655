//! Runs the binary and loads specs, for every integration test.

// Each test crate compiles this file and uses a part of it.
#![allow(dead_code)]

use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use mcfc::{Spec, Syntax};
use serde_json::Value;

/// What a call of the binary gave.
#[derive(Debug)]
pub struct Output {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

/// An empty folder to run the binary in.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, content).unwrap();
        path
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    pub fn command(&self, args: &[impl AsRef<OsStr>]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mcfc"));
        command.args(args).current_dir(self.path());
        command
    }

    /// What another program prints when it is run here. It must succeed.
    pub fn execute(&self, command: &str) -> String {
        let (program, args) = command.split_once(' ').unwrap_or((command, ""));
        let program =
            program.strip_prefix("./").map_or(program.into(), |own| self.path().join(own));
        let out =
            Command::new(program).args(args.split_whitespace()).current_dir(self.path()).output();
        let out = out.unwrap_or_else(|error| panic!("cannot run {command}: {error}"));
        assert!(out.status.success(), "{command}: {}", String::from_utf8_lossy(&out.stderr));
        String::from_utf8(out.stdout).unwrap()
    }

    pub fn mcfc(&self, args: &[impl AsRef<OsStr>]) -> Output {
        self.mcfc_with_input(args, "")
    }

    pub fn mcfc_with_input(&self, args: &[impl AsRef<OsStr>], input: &str) -> Output {
        let mut command = self.command(args);
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        // The binary need not read it.
        let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Output {
            status: output.status.code().unwrap(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

/// Runs the binary in a new empty folder.
pub fn mcfc(args: &[impl AsRef<OsStr>]) -> Output {
    Folder::new().mcfc(args)
}

/// A spec of the catalog, with its default parameters.
pub fn catalog(name: &str) -> Spec {
    Spec::load(name, &[]).unwrap()
}

/// A spec of the catalog in dimension `d`.
pub fn sized(name: &str, d: i64) -> Spec {
    Spec::load(name, &[("d", d)]).unwrap()
}

pub fn dsl(text: &str) -> Spec {
    Spec::parse(text, Syntax::Dsl).unwrap()
}

/// A JSON file of `tests/data`.
pub fn data(name: &str) -> Value {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name);
    serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap()
}

/// The fenced blocks of a Markdown text, each with the rest of its opening line.
pub fn blocks(markdown: &str) -> impl Iterator<Item = (&str, &str)> {
    markdown.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
}
