//! Strings in which a LaTeX command is taken for an escape: `"\nu"` is a line break and a `u`.

use crate::base::source::Syntax;
use crate::language::diagnostic::{Code, Draft, Log, Severity};
use crate::language::latex_math;

/// The letters that make a control character after a backslash, with that character and its name.
pub(crate) const CONTROLS: [(char, char, &str); 6] = [
    ('b', '\u{8}', "a backspace"),
    ('e', '\u{1b}', "an escape character"),
    ('f', '\u{c}', "a form feed"),
    ('n', '\n', "a line break"),
    ('r', '\r', "a carriage return"),
    ('t', '\t', "a tab"),
];

/// Warns of the first such command in a string `literal` that starts at byte `start` of the file.
/// In an expression a tab or a line break is mere space, and may well come before a word.
pub(super) fn warn(literal: &str, start: usize, syntax: Syntax, is_name: bool, log: &mut Log) {
    let mut rest = if literal.starts_with('"') { literal } else { "" };
    while let Some((_, after)) = rest.split_once('\\') {
        let word = latex_math::command_name(after);
        rest = &after[word.len()..];
        let control = CONTROLS.iter().find(|(letter, ..)| word.starts_with(*letter));
        if let Some((_, control, what)) = control
            && word.len() > 1
            && (is_name || !control.is_ascii_whitespace() || latex_math::is_command(word))
        {
            let at = start + literal.len() - after.len() - 1;
            let message = format!("`\\{word:.40}` is read as {what} and `{:.39}`", &word[1..]);
            let draft = Draft::error(Code::ControlCharacter, message).severity(Severity::Warning);
            return log.push(draft.at((at..at + 1 + word.len()).into()).help(advice(word, syntax)));
        }
    }
}

/// How to get `\word` into a string.
pub(super) fn advice(word: &str, syntax: Syntax) -> String {
    let keep = match syntax {
        Syntax::Dsl => format!("double the backslash, as in \"\\\\{word:.40}\""),
        Syntax::Toml => format!("use single quotes, as in '\\{word:.40}'"),
    };
    format!("{keep}, or type the sign itself, as in ν or ≤")
}
