//! Messages on a stream. The reader of `lsp-server` stops at a malformed one; this one goes on.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::{Value, json};

use crate::base::limits;

/// JSON may spend six bytes on one of a spec.
const MESSAGE_BYTES: u64 = 8 * limits::FILE_BYTES as u64;
const LINE_BYTES: u64 = 1 << 20;

/// What was sent in the place of a message.
pub(super) struct Malformed {
    id: Value,
    code: ErrorCode,
    reason: String,
}

impl Malformed {
    /// Writes the error, which the protocol allows to have no id.
    pub(super) fn answer(&self, output: &mut impl Write) -> io::Result<()> {
        let error = json!({"code": self.code as i32, "message": self.reason});
        let body = json!({"jsonrpc": "2.0", "id": self.id, "error": error}).to_string();
        write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
        output.flush()
    }
}

/// The next message, or `None` at the end of the input.
pub(super) fn read(input: &mut impl BufRead) -> Option<Result<Message, Malformed>> {
    let length = header(input)?.min(MESSAGE_BYTES);
    // Reading stops where the JSON does, so that a length that is too great is not waited for.
    let mut body = Recorded { input: input.take(length), bytes: Vec::new() };
    let parsed = IgnoredAny::deserialize(&mut serde_json::Deserializer::from_reader(&mut body))
        .and_then(|_| {
            let text = String::from_utf8_lossy(&body.bytes);
            serde_json::from_str(&text).or_else(|_| serde_json::from_str(&whole_characters(&text)))
        });
    Some(match parsed {
        Ok(value) => message(value),
        Err(error) => Err(Malformed {
            id: Value::Null,
            code: ErrorCode::ParseError,
            reason: format!("this message is not JSON: {error}"),
        }),
    })
}

/// Passes over all up to the end of a header that has a length, and returns that.
fn header(input: &mut impl BufRead) -> Option<u64> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.take(LINE_BYTES).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // What is left of a malformed body stands before the next header, on the same line.
        match line.rsplit_once("content-length:") {
            Some((_, digits)) => length = digits.trim().parse().ok(),
            None if line.trim().is_empty() && length.is_some() => return length,
            None => {}
        }
    }
}

fn message(value: Value) -> Result<Message, Malformed> {
    let id = value.get("id").filter(|id| id.is_number() || id.is_string()).cloned();
    match serde_json::from_value(value) {
        Ok(message) if id.is_none() || !matches!(message, Message::Notification(_)) => Ok(message),
        _ => Err(Malformed {
            id: id.unwrap_or_default(),
            code: ErrorCode::InvalidRequest,
            reason: "this is not a request, a response or a notification".into(),
        }),
    }
}

/// JSON with U+FFFD for each half of a surrogate pair that stands alone, as an editor's text may.
fn whole_characters(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::new(), json);
    while let Some(at) = rest.find('\\') {
        let (before, escape) = rest.split_at(at);
        let (length, is_whole) = match (unit(escape), escape.get(6..).and_then(unit)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => (12, true),
            (Some(0xd800..0xe000), _) => (6, false),
            _ => (escape.ceil_char_boundary(2), true),
        };
        mended.extend([before, if is_whole { &escape[..length] } else { "\u{fffd}" }]);
        rest = &escape[length..];
    }
    mended + rest
}

/// Keeps what is read through it.
struct Recorded<R> {
    input: R,
    bytes: Vec<u8>,
}

impl<R: Read> Read for Recorded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.input.read(buffer)?;
        self.bytes.extend_from_slice(&buffer[..read]);
        Ok(read)
    }
}
