//! Writes a `-o` file so that a failure leaves the old one as it was.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use super::report::Report;

pub fn write(path: &Path, contents: &[u8]) -> Result<(), Report> {
    replace(path, contents).map_err(|error| Report::error(format!("cannot write {}: {error}", path.display())))
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        // A device or a pipe cannot be replaced, and has nothing to lose.
        return fs::write(path, contents);
    }
    let target = if existing.is_some() { fs::canonicalize(path)? } else { std::path::absolute(path)? };
    let folder = target.parent().unwrap_or(&target);
    // Unlike a plain temporary file, this one has the permissions of any new file.
    let mut draft = tempfile::Builder::new().make_in(folder, |name| fs::File::create_new(name))?;
    draft.write_all(contents)?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(&target).map(drop).map_err(|failure| failure.error)
}
