//! Any text as LaTeX that needs no package. The result is ASCII wherever pdfLaTeX reads it.

use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::terminal;
use crate::base::notation::{SUBSCRIPTS, SUPERSCRIPTS};

/// Each character before the name of its command.
const SYMBOLS: &str = "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta \
    ϑvartheta ιiota κkappa λlambda μmu µmu νnu ξxi πpi ϖvarpi ρrho ϱvarrho σsigma ςvarsigma τtau \
    υupsilon φvarphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon \
    ΦPhi ΨPsi ΩOmega ≥geq ≤leq →to ←leftarrow ↔leftrightarrow ↦mapsto ±pm ·cdot ⋅cdot ×times \
    …ldots ∞infty ∘circ ≈approx ∼sim ∈in ∅emptyset ∩cap ∪cup ⊂subset ⌊lfloor ⌋rfloor ⌈lceil \
    ⌉rceil ⟨langle ⟩rangle ℓell ∂partial √surd ⊕oplus ⊗otimes †dagger ∗ast";
const LETTERS: &str = "ßss æae ÆAE œoe ŒOE øo ØO łl ŁL ıi";
/// Greek letters that TeX writes as the Latin ones that look the same.
const LOOKALIKES: &str = "οo ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΧX";
const TEXT_ACCENTS: &str = "\u{300}` \u{301}' \u{302}^ \u{303}~ \u{304}= \u{306}u \u{307}. \
    \u{308}\" \u{30a}r \u{30b}H \u{30c}v \u{323}d \u{327}c \u{331}b";
const MATH_ACCENTS: &str = "\u{300}grave \u{301}acute \u{302}hat \u{303}tilde \u{304}bar \
    \u{306}breve \u{307}dot \u{308}ddot \u{30c}check";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Text,
    /// With the mark of a subscript or a superscript, if it is one.
    Math(Option<char>),
    /// In no font that pdfLaTeX always has.
    Foreign,
}

/// For LaTeX's text mode. Greek letters, indices and signs become mathematics. Other scripts stay
/// as they are for LuaLaTeX and XeLaTeX, and pdfLaTeX prints their code points.
pub(crate) fn latex(text: &str) -> String {
    let runs = tokens(text).into_iter().chunk_by(|(mode, _)| *mode);
    let (mut out, mut before) = (String::new(), Mode::Text);
    for (mode, run) in &runs {
        let content: String = run.map(|(_, content)| content).collect();
        if let (Mode::Math(_), Mode::Math(_)) = (before, mode) {
            out.pop();
        } else if let Mode::Math(_) = mode {
            out.push('$');
        }
        // A script right after another needs a base of its own.
        let base = if matches!(before, Mode::Math(Some(_))) { "{}" } else { "" };
        out += &match mode {
            Mode::Text => content,
            Mode::Math(None) => format!("{content}$"),
            Mode::Math(Some(mark)) => format!("{base}{mark}{{{content}}}$"),
            Mode::Foreign => format!("{{{}}}", by_engine(&content, &code_points(&content))),
        };
        before = mode;
    }
    out
}

/// As [`latex`], with places to break a word that may be wider than its line.
pub(crate) fn latex_paragraph(text: &str) -> String {
    const LONGEST: usize = 14;
    let word = |word: &str| {
        let characters = word.nfc().collect_vec();
        if characters.len() + latex_surplus(word) <= LONGEST {
            return latex(word);
        }
        let letters = characters.chunk_by(|_, &next| is_combining_mark(next));
        let letters = letters.map(|letter| latex(&String::from_iter(letter)));
        letters.format(r"\penalty50{}").to_string()
    };
    let spaced = |spaced: &str| spaced.split_inclusive('-').map(word).join(r"\allowbreak{}");
    text.split(' ').map(spaced).join(" ")
}

/// A line that TeX passes over.
pub(crate) fn latex_comment(text: &str) -> String {
    // TeX reads `^^M` as the end of a line.
    format!("% {}\n", terminal(text).replace("^^", "^ ^ "))
}

/// LaTeX that means one thing to the engines that know Unicode, and another to pdfLaTeX.
pub(crate) fn by_engine(unicode: &str, pdflatex: &str) -> String {
    format!(r"\ifdefined\Umathchar {unicode}\else {pdflatex}\fi")
}

/// How many characters more pdfLaTeX prints than `text` has, for the code points in it.
pub(crate) fn latex_surplus(text: &str) -> usize {
    let foreign = tokens(text).into_iter().filter(|(mode, _)| *mode == Mode::Foreign);
    foreign.map(|(_, content)| "[U+0000]".len() * content.chars().count() - 1).sum()
}

fn code_points(text: &str) -> String {
    text.chars().map(|c| format!("[U+{:04X}]", u32::from(c))).collect()
}

fn tokens(text: &str) -> Vec<(Mode, String)> {
    let characters = terminal(text).nfc().collect_vec();
    let mut rest = &characters[..];
    let mut tokens = Vec::new();
    for letter in characters.chunk_by(|_, &next| is_combining_mark(next)) {
        rest = &rest[letter.len()..];
        let mut parts = letter.iter().copied().nfd();
        let known = parts.next().and_then(|base| parts.try_fold(plain(base, rest)?, accented));
        tokens.push(known.unwrap_or_else(|| (Mode::Foreign, foreign(letter))));
    }
    tokens
}

/// Marks may sit on a character that means something to TeX.
fn foreign(letter: &[char]) -> String {
    let inert = |&c: &char| if c.is_ascii_punctuation() { '\u{fffd}' } else { c };
    letter.iter().map(inert).collect()
}

fn look_up(table: &'static str, c: char) -> Option<&'static str> {
    table.split(' ').find_map(|entry| entry.strip_prefix(c))
}

/// A character without accents, before `rest`.
fn plain(c: char, rest: &[char]) -> Option<(Mode, String)> {
    let digit = |digits: &[char; 10]| Some(digits.iter().position(|&d| d == c)?.to_string());
    let is_variable =
        rest.starts_with(&[' ', '↦']) || rest.first().is_some_and(|c| SUBSCRIPTS.contains(c));
    let math = |content: &str| (Mode::Math(None), content.to_owned());
    let text = |content: &str| (Mode::Text, content.to_owned());
    Some(match c {
        'a'..='z' | 'A'..='Z' if is_variable => math(&c.to_string()),
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => text(&format!("\\{c}")),
        '\\' => text(r"\textbackslash{}"),
        '^' => text(r"\textasciicircum{}"),
        '~' => text(r"\textasciitilde{}"),
        '<' => text(r"\textless{}"),
        '>' => text(r"\textgreater{}"),
        '|' => text(r"\textbar{}"),
        '"' => text(r"\texttt{\char34}"),
        // After `\\`, a bracket or a star would be read as its argument.
        '[' | ']' | '*' => text(&format!("{{{c}}}")),
        // These would join into dashes, double quotes, and upturned marks.
        '-' | '\'' | '`' if rest.first() == Some(&c) => text(&format!("{c}{{}}")),
        '!' | '?' if rest.first() == Some(&'`') => text(&format!("{c}{{}}")),
        _ if c.is_ascii() => text(&c.to_string()),
        '\u{a0}' => text("~"),
        '–' => text(r"\textendash{}"),
        '—' => text(r"\textemdash{}"),
        '‘' => text("{`}"),
        '’' => text("{'}"),
        '“' => text("{``}"),
        '”' => text("{''}"),
        '−' => math("-"),
        '′' => math("{}'"),
        '⁻' => (Mode::Math(Some('^')), "-".into()),
        '⁺' => (Mode::Math(Some('^')), "+".into()),
        _ => (digit(&SUBSCRIPTS).map(|digit| (Mode::Math(Some('_')), digit)))
            .or_else(|| digit(&SUPERSCRIPTS).map(|digit| (Mode::Math(Some('^')), digit)))
            .or_else(|| look_up(SYMBOLS, c).map(|name| math(&format!(r"\{name} "))))
            .or_else(|| look_up(LETTERS, c).map(|name| text(&format!(r"{{\{name}}}"))))
            .or_else(|| look_up(LOOKALIKES, c).map(text))?,
    })
}

fn accented((mode, base): (Mode, String), mark: char) -> Option<(Mode, String)> {
    let accent = match mode {
        Mode::Text if base.chars().all(|c| c.is_ascii_alphabetic()) => look_up(TEXT_ACCENTS, mark),
        Mode::Math(None) => look_up(MATH_ACCENTS, mark),
        _ => None,
    };
    Some((mode, format!(r"\{}{{{base}}}", accent?)))
}

#[cfg(test)]
mod tests {
    use super::latex;

    #[test]
    fn indices_and_signs_become_mathematics_and_the_rest_stays_text() {
        assert_eq!(latex("x₁₂ − θ₂"), r"$x_{12}$ $-$ $\theta _{2}$");
        assert_eq!(latex("10⁻³"), "10$^{-3}$");
        assert_eq!(latex("a₁²₃"), "$a_{1}{}^{2}{}_{3}$");
        assert_eq!(latex(r"$\x₁}"), r"\$\textbackslash{}$x_{1}$\}");
        assert_eq!(latex(r"\input{x}%--"), r"\textbackslash{}input\{x\}\%-{}-");
    }

    #[test]
    fn an_accent_is_the_same_however_it_was_typed() {
        assert_eq!([latex("é ά"), latex("e\u{301} α\u{301}")], [r"\'{e} $\acute{\alpha }$"; 2]);
        assert_eq!(latex("ж"), r"{\ifdefined\Umathchar ж\else [U+0436]\fi}");
    }
}
