//! Writing the file of `-o`, so that a failure leaves the old one as it was, and a success changes only its contents.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::report::Report;

/// As on Linux. Past it, opening the path gives the system's own error.
const MOST_LINKS: usize = 40;

pub fn write(path: &Path, contents: &[u8]) -> Result<(), Report> {
    save(path, contents).map_err(|error| match error.kind() {
        ErrorKind::BrokenPipe => Report::unwritable(&error),
        _ => Report::error(format!("cannot write {}: {error}", path.display())),
    })
}

fn save(path: &Path, contents: &[u8]) -> io::Result<()> {
    let mut target = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        match descriptor(&target) {
            Some(1) => return io::stdout().write_all(contents).and_then(|()| io::stdout().flush()),
            Some(2) => return io::stderr().write_all(contents),
            // The shell has already emptied it, if that was wanted.
            Some(_) => return File::options().append(true).open(target)?.write_all(contents),
            None => {}
        }
        let Ok(link) = fs::read_link(&target) else { break };
        target = folder_of(&target).join(link);
    }
    let mut file = match File::options().write(true).open(&target) {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            return fill(draft_beside(&target)?, contents)?.persist(&target).map(drop).map_err(io::Error::from);
        }
        opened => opened?,
    };
    let old = file.metadata()?;
    if !old.is_file() {
        // A device or a pipe cannot be replaced, and has nothing to lose.
        return file.write_all(contents);
    } else if old.permissions().readonly() {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
    }
    let replaced = stand_in(&target, &old).map(|draft| fill(draft, contents)).transpose()?;
    if replaced.is_some_and(|draft| draft.persist(&target).is_ok()) {
        Ok(())
    } else {
        overwrite(file, old.len(), contents)
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// The number of the descriptor, if `path` names one that this process has open.
fn descriptor(path: &Path) -> Option<u32> {
    let folder = fs::canonicalize(folder_of(path)).ok()?;
    let own = [PathBuf::from("/dev/fd"), format!("/proc/{}/fd", std::process::id()).into()];
    path.file_name()?.to_str()?.parse().ok().filter(|_| own.contains(&folder))
}

/// Unlike a plain temporary file, this one has the permissions of any new file.
fn draft_beside(target: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().make_in(folder_of(target), |name| File::create_new(name))
}

/// An empty file that can take the place of `old` and be all that it was, if one can be made.
fn stand_in(target: &Path, old: &Metadata) -> Option<NamedTempFile> {
    let draft = draft_beside(target).ok()?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        if old.nlink() > 1 {
            return None;
        }
        fchown(draft.as_file(), Some(old.uid()), Some(old.gid())).ok()?;
    }
    draft.as_file().set_permissions(old.permissions()).ok().map(|()| draft)
}

fn fill(mut draft: NamedTempFile, contents: &[u8]) -> io::Result<NamedTempFile> {
    draft.write_all(contents)?;
    draft.as_file().sync_all().map(|()| draft)
}

/// Writes in place. The part that needs new room goes first, so a full disk is met while it can still be undone.
fn overwrite(mut file: File, old_length: u64, contents: &[u8]) -> io::Result<()> {
    let (start, rest) = contents.split_at(contents.len().min(old_length.try_into().unwrap_or(usize::MAX)));
    file.seek(SeekFrom::Start(old_length))?;
    if let Err(error) = file.write_all(rest).and_then(|()| file.sync_all()) {
        return file.set_len(old_length).and(Err(error));
    }
    file.rewind()?;
    file.write_all(start)?;
    file.set_len(contents.len() as u64).and_then(|()| file.sync_all())
}

/// Whether standard output has been redirected to a file.
pub fn holds_stdout() -> bool {
    fs::metadata("/dev/stdout").is_ok_and(|output| output.is_file())
}
