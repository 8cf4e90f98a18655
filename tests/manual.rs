//! Every command in the README and the manual runs, and prints what the page says.

mod common;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use common::{Folder, blocks};

/// Whether `line` is `shown`, in which `…` stands for anything.
fn matches(shown: &str, line: &str) -> bool {
    match shown.split_once('…') {
        None => shown == line,
        Some((start, rest)) => line.strip_prefix(start).is_some_and(|line| {
            (0..=line.len()).any(|at| line.get(at..).is_some_and(|line| matches(rest, line)))
        }),
    }
}

fn run(folder: &Folder, command: &str, shown: &[&str]) -> Result<(), String> {
    let binary = Path::new(env!("CARGO_BIN_EXE_mcfc")).parent().unwrap().to_owned();
    let path = env::join_paths(
        [binary].into_iter().chain(env::split_paths(&env::var_os("PATH").unwrap())),
    )
    .unwrap();
    let script = format!("exec 2>&1\n{command}");
    let output = Command::new("sh")
        .args(["-c", &script])
        .env("PATH", path)
        .current_dir(folder.path())
        .output()
        .unwrap();
    let text = String::from_utf8_lossy(&output.stdout);
    let status =
        command.rsplit_once("# exit ").map_or(0, |(_, status)| status.trim().parse().unwrap());
    if output.status.code() != Some(status) {
        return Err(format!("$ {command}\nended with {}:\n{text}", output.status));
    }
    let mut lines = text.lines().map(str::trim);
    for shown in shown.iter().map(|line| line.trim()).filter(|line| !["", "…"].contains(line)) {
        if !lines.any(|line| matches(shown, line)) {
            return Err(format!("$ {command}\ndoes not print `{shown}`:\n{text}"));
        }
    }
    Ok(())
}

/// The failures of one page, and how many commands it has.
fn follow(page: &Path) -> (Vec<String>, usize) {
    let folder = Folder::new();
    let shipped =
        ["specs", "examples"].map(|name| Path::new(env!("CARGO_MANIFEST_DIR")).join(name));
    assert!(
        Command::new("cp").arg("-R").args(shipped).arg(folder.path()).status().unwrap().success()
    );
    let (mut failures, mut commands) = (Vec::new(), 0);
    for (info, body) in blocks(&fs::read_to_string(page).unwrap()) {
        if let Some((_, name)) = info.split_once("title=") {
            folder.write(name.trim_matches('"'), body);
        } else if info == "console" {
            for session in format!("\n{body}").replace("\\\n", "").split("\n$ ").skip(1) {
                let lines: Vec<&str> = session.lines().collect();
                failures.extend(
                    run(&folder, lines[0], &lines[1..])
                        .err()
                        .map(|why| format!("{}: {why}", page.display())),
                );
                commands += 1;
            }
        }
    }
    (failures, commands)
}

fn pages_under(path: PathBuf) -> Vec<PathBuf> {
    if path.is_dir() {
        fs::read_dir(path).unwrap().flat_map(|entry| pages_under(entry.unwrap().path())).collect()
    } else if path.extension().is_some_and(|ending| ending == "md") {
        vec![path]
    } else {
        Vec::new()
    }
}

fn pages() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    ["docs", "README.md"].into_iter().flat_map(|name| pages_under(root.join(name))).collect()
}

#[test]
fn every_command_does_what_its_page_says() {
    let (failures, commands): (Vec<_>, Vec<_>) = pages().iter().map(|page| follow(page)).unzip();
    assert!(commands.iter().sum::<usize>() > 20);
    assert!(failures.concat().is_empty(), "{}", failures.concat().join("\n"));
}

#[test]
fn every_link_and_image_leads_somewhere() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let prose = text.split("```").step_by(2).flat_map(|part| part.split('`').step_by(2));
        for target in prose
            .flat_map(|part| part.split("](").skip(1).chain(part.split("src=\"").skip(1)))
            .filter_map(|rest| rest.split([')', '#', '"']).next())
        {
            let exists = target.contains("://") || page.parent().unwrap().join(target).exists();
            assert!(exists, "{} links to {target}", page.display());
        }
    }
}
