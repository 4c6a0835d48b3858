//! Standard output, standard error and output files. Nothing here panics on a failed write.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use site_diversity::io::write_atomically;
use site_diversity::report::text::escaped;

use crate::Outcome;
use crate::interrupt;

/// The characters that a message keeps at each end. Only a name or a cell makes one longer.
const MESSAGE_END: usize = 450;

/// Whether the reader of standard output has gone. Notes on an answer nobody read are noise.
static PIPE_CLOSED: AtomicBool = AtomicBool::new(false);

/// Writes to standard output. A reader that has gone away, as `head` does, is no error.
pub(crate) fn stream(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => {
            PIPE_CLOSED.store(true, Ordering::Relaxed);
            Ok(())
        }
        result => {
            result.map_err(|error| format!("cannot write to standard output: {error}").into())
        }
    }
}

pub(crate) fn print(text: &str) -> Outcome<()> {
    stream(|out| out.write_all(text.as_bytes()))
}

pub(crate) fn note(message: impl Display) {
    if !PIPE_CLOSED.load(Ordering::Relaxed) {
        remark("note", message);
    }
}

pub(crate) fn warning(message: impl Display) {
    remark("warning", message);
}

pub(crate) fn error(message: impl Display) {
    remark("error", message);
}

/// Prints the help, or an error in the arguments, which may quote one that a terminal would obey.
pub(crate) fn usage(error: &clap::Error) {
    let is_plain = |word: &str| escaped(word) == word;
    if !error.use_stderr() || std::env::args_os().all(|word| is_plain(&word.to_string_lossy())) {
        let _ = error.print();
    } else {
        let lines: String = error.to_string().lines().map(|line| escaped(line) + "\n").collect();
        let _ = io::stderr().write_all(lines.as_bytes());
    }
}

/// Prints the error, if there is one, so that a failed output keeps back no other.
pub(crate) fn succeeded(outcome: Outcome<()>) -> bool {
    outcome.map_err(error).is_ok()
}

fn remark(kind: &str, message: impl Display) {
    let mut message: Vec<char> = escaped(&message.to_string()).chars().collect();
    if message.len() > 2 * MESSAGE_END {
        message.splice(MESSAGE_END..message.len() - MESSAGE_END, ['…']);
    }
    let line = format!("{kind}: {}\n", String::from_iter(message));
    // With standard error gone, there is nowhere left to complain.
    let _ = io::stderr().write_all(line.as_bytes());
}

/// Writes a file whole, or leaves the earlier one as it was.
pub(crate) fn save(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Outcome<()> {
    interrupt::writing(|| write_atomically(path, write))
        .map_err(|error| format!("cannot write {}: {error}", path.display()).into())
}

/// Writes two files. Neither takes its place until both are written, so an earlier pair stays a
/// pair.
pub(crate) fn save_pair(
    [first, second]: [&Path; 2],
    write: impl FnOnce(&mut dyn Write, &mut dyn Write) -> io::Result<()>,
) -> Outcome<()> {
    let both = || {
        let mut placing = None;
        write_atomically(first, |one| {
            write_atomically(second, |other| {
                write(one, other)?;
                one.flush()?;
                other.flush()?;
                placing = Some(interrupt::placing());
                Ok(())
            })
        })
    };
    interrupt::writing(both).map_err(|error| {
        format!("cannot write {} and {}: {error}", first.display(), second.display()).into()
    })
}

/// Writes to the file, or to standard output if there is none or it is `-`.
pub(crate) fn save_or_stream(
    path: Option<&Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Outcome<()> {
    match path.filter(|path| !is_dash(path)) {
        Some(path) => save(path, write),
        None => stream(write),
    }
}

pub(crate) fn is_dash(path: &Path) -> bool {
    path == Path::new("-")
}

/// The name of a further output, beside the one that may go to standard output.
pub(crate) fn file(name: &str) -> Result<PathBuf, &'static str> {
    match name {
        "" | "-" => Err("this output needs a file name"),
        name => Ok(name.into()),
    }
}

/// Refuses an output that would overwrite an input or another output, under any of its names.
pub(crate) fn check_distinct(inputs: &[&Path], outputs: &[&Path]) -> Outcome<()> {
    // The shell may have opened a file as standard input.
    let source = |path: &&Path| resolve(if is_dash(path) { Path::new("/dev/stdin") } else { path });
    let inputs: Vec<_> = inputs.iter().map(source).collect();
    let mut taken = Vec::new();
    for path in outputs.iter().filter(|path| !is_dash(path)) {
        let (target, name) = (resolve(path), path.display());
        if inputs.contains(&target) && target.is_file() {
            return Err(format!("{name} is an input; choose another name for the output").into());
        }
        if taken.contains(&target) && (target.is_file() || !target.exists()) {
            return Err(format!("{name} is named for two outputs").into());
        }
        taken.push(target);
    }
    Ok(())
}

/// The path without links or dots, as far as it exists.
fn resolve(path: &Path) -> PathBuf {
    let in_folder = || {
        let absolute = std::path::absolute(path).ok()?;
        Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?))
    };
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}
