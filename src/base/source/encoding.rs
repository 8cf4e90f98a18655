//! From the bytes that editors save to text, and back.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How a file was saved, so that it can be saved the same way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Encoding {
    charset: Charset,
    mark: bool,
    crlf: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Charset {
    #[default]
    Utf8,
    Utf16Le,
    Utf16Be,
    Latin1,
}

pub(crate) struct Decoded {
    /// With `\n` for every kind of line end.
    pub(crate) text: String,
    pub(super) encoding: Encoding,
    /// The first line on which a byte outside a comment had to be guessed, from 0.
    pub(super) guessed: Option<usize>,
}

/// Decodes a file, or says why it is not text.
pub(crate) fn decode(bytes: &[u8]) -> Result<Decoded, &'static str> {
    let (charset, mark) = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return Err("the file is in UTF-32"),
        [0xef, 0xbb, 0xbf, ..] => (Charset::Utf8, 3),
        [0xff, 0xfe, ..] => (Charset::Utf16Le, 2),
        [0xfe, 0xff, ..] => (Charset::Utf16Be, 2),
        [1..=0x7f, 0, ..] => (Charset::Utf16Le, 0),
        [0, 1..=0x7f, ..] => (Charset::Utf16Be, 0),
        _ => (Charset::Utf8, 0),
    };
    let body = &bytes[mark..];
    let mut encoding = Encoding { charset, mark: mark > 0, crlf: false };
    let mut guessed = None;
    let text = if charset == Charset::Utf8 {
        let mut text = String::with_capacity(body.len());
        let mut in_comment = false;
        for chunk in body.utf8_chunks() {
            text.push_str(chunk.valid());
            if let Some(at) = chunk.valid().rfind(['#', '\n']) {
                in_comment = chunk.valid()[at..].starts_with('#');
            }
            if !chunk.invalid().is_empty() {
                encoding.charset = Charset::Latin1;
                // A no-break space is the same byte in every code page that has one.
                if !in_comment && guessed.is_none() && chunk.invalid() != [0xa0] {
                    guessed = Some(text.matches('\n').count());
                }
                text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
            }
        }
        text
    } else {
        let decoder = if charset == Charset::Utf16Le { UTF_16LE } else { UTF_16BE };
        let text = decoder.decode_without_bom_handling_and_without_replacement(body);
        text.ok_or("the file starts as UTF-16 but is damaged")?.into_owned()
    };
    if text.contains('\0') {
        return Err("the file is not text");
    }
    encoding.crlf = text.contains("\r\n");
    Ok(Decoded { text: unify_line_ends(text), encoding, guessed })
}

pub(super) fn unify_line_ends(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

impl Encoding {
    /// The bytes for `text`, unless they would read back as something else.
    pub(crate) fn encode(self, text: &str) -> Option<Vec<u8>> {
        let mark = if self.mark { "\u{feff}" } else { "" };
        let saved = mark.to_owned() + &text.replace('\n', if self.crlf { "\r\n" } else { "\n" });
        let bytes = match self.charset {
            Charset::Utf8 => saved.into_bytes(),
            Charset::Utf16Le => saved.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Charset::Utf16Be => saved.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Charset::Latin1 => WINDOWS_1252.encode(&saved).0.into_owned(),
        };
        decode(&bytes).is_ok_and(|back| back.text == text).then_some(bytes)
    }
}
