//! Writes a file whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Symbolic links followed before a path is taken for a loop, as on Linux.
const MAX_LINKS: usize = 40;

/// The temporary files that exist; `None` once writing has been abandoned.
static PARTIAL: Mutex<Option<Vec<PathBuf>>> = Mutex::new(Some(Vec::new()));

fn partial_files() -> MutexGuard<'static, Option<Vec<PathBuf>>> {
    PARTIAL.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the temporary file of every [`write_atomically`] under way, on any thread. Those calls
/// and all later ones fail, and leave earlier files as they were. It is for a program that is about
/// to end on a signal, and cannot wait for its writers.
pub fn abandon_writes() {
    for path in partial_files().take().into_iter().flatten() {
        // A file that is gone already has been put in its place, or removed by its writer.
        let _ = fs::remove_file(path);
    }
}

/// Writes a file whole or not at all. The content goes to a temporary file in the same folder,
/// which takes the file's place once it is safely on disk.
///
/// An earlier file keeps its permissions, and a symbolic link stays a link to the new content.
/// A device, a pipe or an open descriptor such as `/dev/stdout` cannot be replaced, and is
/// written directly.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// let path = folder.path().join("sites.txt");
/// site_diversity::io::write_atomically(&path, |out| writeln!(out, "Teide"))?;
/// assert_eq!(std::fs::read_to_string(&path)?, "Teide\n");
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Errors
/// If `write` fails, the disk is full, or the file or its folder may not be written. An earlier
/// file is then as it was, and nothing is left beside it.
pub fn write_atomically(
    path: impl AsRef<Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let path = follow_links(path.as_ref())?;
    match descriptor(&path) {
        // Opened anew, a redirected stream would have a second position and overwrite itself.
        Some(1) => return buffered(io::stdout().lock(), write),
        Some(2) => return buffered(io::stderr().lock(), write),
        Some(_) => return buffered(OpenOptions::new().append(true).open(&path)?, write),
        None => {}
    }
    // A rename would not ask whether the earlier file may be written; opening it does.
    let permissions = match OpenOptions::new().write(true).open(&path) {
        Ok(earlier) => match earlier.metadata()? {
            metadata if metadata.is_file() => Some(metadata.permissions()),
            _ => return buffered(earlier, write),
        },
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let folder = folder(&path);
    // Asked first, so that the message is about the folder and not about a temporary name.
    fs::metadata(folder)?;
    let create = |name: &Path| {
        let mut files = partial_files();
        let files = files.as_mut().ok_or_else(|| io::Error::other("writing was abandoned"))?;
        files.retain(|path| path.exists());
        File::create_new(name).inspect(|_| files.push(name.to_owned()))
    };
    let temporary = tempfile::Builder::new().prefix(".partial-").make_in(folder, create)?;
    if let Some(permissions) = permissions {
        temporary.as_file().set_permissions(permissions)?;
    }
    buffered(temporary.as_file(), write)?;
    temporary.as_file().sync_all()?;
    temporary.persist(&path).map(drop).map_err(|failure| failure.error)
}

fn buffered(
    out: impl Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    write(&mut out)?;
    out.flush()
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Where a chain of links ends, whether or not a file is there yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        match fs::read_link(&path) {
            Ok(target) if descriptor(&path).is_none() => path = folder(&path).join(target),
            _ => return Ok(path),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

/// The number of the open descriptor that a path such as `/dev/fd/1` stands for.
fn descriptor(path: &Path) -> Option<u32> {
    let number = path.file_name()?.to_str()?.parse().ok()?;
    (folder(path).canonicalize().ok()? == Path::new("/dev/fd").canonicalize().ok()?)
        .then_some(number)
}
