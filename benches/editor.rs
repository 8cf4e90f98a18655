//! How long an editor waits for `mcfc lsp`, and what that holds: `cargo bench --bench editor`.
//!
//! A time runs from the writing of an edit to the reading of the diagnostics that answer it.

use std::io::BufReader;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use lsp_server::{Message, Notification, Request};
use mcfc::{Source, Syntax, authoring};
use serde_json::{Value, json};

struct Editor {
    server: Child,
    answers: BufReader<ChildStdout>,
    uri: String,
    version: i32,
}

impl Editor {
    fn new(text: &str, syntax: Syntax) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mcfc"));
        let piped = command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = piped.spawn().unwrap();
        let answers = BufReader::new(server.stdout.take().unwrap());
        let uri = format!("file:///spec.{}", syntax.extension());
        let item = json!({"uri": uri, "languageId": "", "version": 0, "text": text});
        let mut editor = Self { server, answers, uri, version: 0 };
        editor.send(Request::new(0.into(), "initialize".into(), json!({"capabilities": {}})));
        editor.notify("textDocument/didOpen", json!({"textDocument": item}));
        editor
    }

    fn send(&mut self, message: impl Into<Message>) {
        message.into().write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.send(Notification::new(method.into(), params));
    }

    /// The milliseconds until the text is shown with a diagnostic of this code.
    fn edit(&mut self, text: &str, code: &str) -> f64 {
        self.version += 1;
        let id = json!({"uri": self.uri, "version": self.version});
        let change = json!({"textDocument": id, "contentChanges": [{"text": text}]});
        let start = Instant::now();
        self.notify("textDocument/didChange", change);
        loop {
            if let Message::Notification(note) = Message::read(&mut self.answers).unwrap().unwrap()
                && note.params["version"] == self.version
                && let Some(marks) = note.params["diagnostics"].as_array()
                && marks.iter().any(|mark| mark["code"] == code)
            {
                return start.elapsed().as_secs_f64() * 1e3;
            }
        }
    }

    /// As Linux reports it.
    fn memory(&self) -> String {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.server.id()));
        let resident = status.ok().and_then(|status| {
            status.lines().find_map(|line| Some(line.strip_prefix("VmRSS:")?.trim().to_owned()))
        });
        resident.unwrap_or("unknown".into())
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        self.notify("exit", Value::Null);
        self.server.wait().unwrap();
    }
}

fn report(what: &str, once: impl FnMut() -> f64) {
    let mut times: Vec<f64> = std::iter::repeat_with(once).take(100).collect();
    times.sort_by(f64::total_cmp);
    println!("{what}: median {:.1} ms, 95th percentile {:.1} ms", times[50], times[94]);
}

/// The example of section 3.2 on 4 letters, unrolled.
fn ring(nodes: usize) -> String {
    let node = |k: usize| {
        format!("node ({}, {}, n{k}) -> n{k}, n{}\n", k % 4 + 1, (k + 1) % 4 + 1, (k + 1) % nodes)
    };
    format!("dimension 4\n{}", (0..nodes).map(node).collect::<String>())
}

const FAILING: &str =
    "dimension 3\nnode (1, 2, a) -> a, b\nnode (2, 3, b) -> b, c\nnode (3, 1, c) -> c, b\n";
const BRUN: &str = "dimension 3\ndomain sorted\nstep sort(x[1], x[2], x[3] - x[2])\n";
/// Its validation takes seconds.
const SLOW: &str =
    "dimension 48\nstep sort(sort(x)[1], sort(x)[k] mod sort(x)[k-1] for k in 2..48)\n";

fn main() {
    // A node of TOML takes six lines.
    let toml = authoring::convert(&Source::new("", &ring(168), Syntax::Dsl), Syntax::Toml).unwrap();
    for (text, syntax) in [(ring(1000), Syntax::Dsl), (toml, Syntax::Toml)] {
        let (mut editor, broken) = (Editor::new(&text, syntax), format!("{text}node ("));
        let lines = text.lines().count();
        report(&format!("a syntax error in {lines} lines, {syntax:?}"), || {
            editor.edit(&text, "verdict");
            editor.edit(&broken, "syntax")
        });
    }

    // These wait for all that `check` says, which the verdict alone does not.
    let mut editor = Editor::new("", Syntax::Dsl);
    report("the verdict of a failing graph, with its fix", || editor.edit(FAILING, "verdict"));
    report("the verdict of Brun's map", || editor.edit(BRUN, "verdict"));
    report("the same, interrupting a slow validation", || {
        editor.edit(SLOW, "checking");
        std::thread::sleep(Duration::from_millis(20));
        editor.edit(BRUN, "verdict")
    });

    let mut editor = Editor::new("", Syntax::Dsl);
    for count in 1..=10_000 {
        let (text, code) =
            [(FAILING, "verdict"), ("node (", "syntax"), (BRUN, "verdict")][count % 3];
        editor.edit(&format!("algorithm edit{count}\n{text}"), code);
        if [100, 1000, 10_000].contains(&count) {
            println!("resident after {count} edits: {}", editor.memory());
        }
    }
}
