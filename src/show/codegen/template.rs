//! The fixed text around the code of an algorithm.
//!
//! In a template `@name@` stands for a value. A line `@flag` keeps the next line only if the flag
//! is set, and `@flag {` does so for the lines up to `@}`.

/// Fills a template in one pass, so that nothing in a value is ever read as a placeholder.
pub(super) fn fill(template: &str, flags: &[(&str, bool)], values: &[(&str, String)]) -> String {
    let mut out = String::new();
    let mut lines = template.lines();
    while let Some(line) = lines.next() {
        let directive = line.strip_prefix('@').filter(|rest| !rest.contains('@'));
        let Some(directive) = directive else {
            let filled: String = (line.split('@').enumerate())
                .map(|(k, part)| if k % 2 == 0 { part } else { look_up(values, part) })
                .collect();
            // A placeholder alone on its line leaves no blank line behind.
            if line.is_empty() || !filled.is_empty() {
                out.extend([&filled, "\n"]);
            }
            continue;
        };
        match directive.strip_suffix(" {") {
            Some(flag) if !look_up(flags, flag) => drop(lines.find(|&line| line == "@}")),
            None if directive != "}" && !look_up(flags, directive) => drop(lines.next()),
            _ => {}
        }
    }
    out
}

fn look_up<'a, T>(table: &'a [(&str, T)], name: &str) -> &'a T {
    &table.iter().find(|(key, _)| *key == name).expect("templates name known keys").1
}
