//! The one place where the library opens files. An output is written whole or not at all.

use std::fs::{self, DirEntry, TryLockError};
pub(crate) use std::fs::{File, create_dir_all as create_folder};
use std::io::{self, BufWriter, Write};
use std::path::{self, Path, PathBuf};

use tempfile::NamedTempFile;

/// For reading.
pub(crate) fn open(path: &Path) -> io::Result<File> {
    File::open(path)
}

/// For reading and writing, made if need be. `None` if another process has it so.
pub(crate) fn open_locked(path: &Path) -> io::Result<Option<File>> {
    let file = File::options().read(true).write(true).create(true).truncate(false).open(path)?;
    // Some cluster file systems have no locks, which is no reason not to run.
    Ok((!matches!(file.try_lock(), Err(TryLockError::WouldBlock))).then_some(file))
}

/// What a folder holds, sorted by name.
pub(crate) fn entries(folder: &Path) -> io::Result<Vec<DirEntry>> {
    let mut entries: Vec<_> = fs::read_dir(folder)?.collect::<Result<_, _>>()?;
    entries.sort_by_key(DirEntry::file_name);
    Ok(entries)
}

/// Replaces the file at `path` with `content` in one step. A failure leaves it as it was.
pub(crate) fn write_whole(path: &Path, content: &[u8]) -> io::Result<()> {
    stream_whole(path, |out| out.write_all(content))
}

/// As [`write_whole`], for content that is made while it is written.
pub(crate) fn stream_whole(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let fill = |file: &File| {
        let mut out = BufWriter::with_capacity(1 << 16, file);
        write(&mut out).and_then(|()| out.flush())
    };
    let target = followed(path);
    let existing = fs::metadata(&target).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        // A pipe or a device cannot be replaced, and a folder gives its own error.
        return fill(&File::create(path)?);
    }
    let draft = draft_beside(&target)?;
    fill(draft.as_file())?;
    if let Some(metadata) = existing {
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(&target).map_err(|failure| failure.error)?;
    Ok(())
}

/// Finds out whether `path` may be written. Nothing is changed or left behind.
pub(crate) fn probe(path: &Path) -> io::Result<()> {
    let target = followed(path);
    match fs::metadata(&target) {
        Ok(metadata) if metadata.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        // Opening a pipe would wait for its reader, and closing it would end the stream.
        Ok(metadata) if !metadata.is_file() => return Ok(()),
        Ok(_) => drop(File::options().write(true).open(&target)?),
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
        Err(error) if path.to_string_lossy().ends_with(path::is_separator) => return Err(error),
        Err(_) => {}
    }
    draft_beside(&target).map(drop)
}

/// The file behind a link, so that the file is replaced and the link stays.
pub(crate) fn followed(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

fn draft_beside(target: &Path) -> io::Result<NamedTempFile> {
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
    // Opened as any new file is, so that it gets the usual permissions.
    tempfile::Builder::new()
        .prefix(".mcfc-")
        .make_in(folder.unwrap_or(Path::new(".")), |path| File::create_new(path))
}
