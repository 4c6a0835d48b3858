//! Files are written whole or not at all.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

use site_diversity::io::write_atomically;

fn write(path: &Path, text: &str) -> io::Result<()> {
    write_atomically(path, |out| out.write_all(text.as_bytes()))
}

fn entries(folder: &Path) -> usize {
    fs::read_dir(folder).unwrap().count()
}

#[test]
fn a_failure_half_way_leaves_the_earlier_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.csv");
    let fail = || {
        let result = write_atomically(&path, |out| {
            out.write_all(&[b'x'; 100_000])?;
            Err(ErrorKind::StorageFull.into())
        });
        assert_eq!(result.unwrap_err().kind(), ErrorKind::StorageFull);
    };
    fail();
    assert_eq!(entries(folder.path()), 0);
    write(&path, "earlier").unwrap();
    fail();
    assert_eq!((fs::read_to_string(&path).unwrap(), entries(folder.path())), ("earlier".into(), 1));
    write(&path, "new").unwrap();
    assert_eq!((fs::read_to_string(&path).unwrap(), entries(folder.path())), ("new".into(), 1));
}

#[test]
fn a_bad_path_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let error = write(&folder.path().join("absent/out.csv"), "").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NotFound);
    assert!(write(folder.path(), "").is_err());
    assert!(write(&folder.path().join("absent/"), "").is_err());
    assert_eq!(entries(folder.path()), 0);
}

#[cfg(unix)]
#[test]
fn links_and_permissions_survive() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let [link, target, plain, cycle] =
        ["link", "target", "plain", "cycle"].map(|name| folder.path().join(name));
    let mode = |path: &Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
    symlink("target", &link).unwrap();
    write(&link, "first").unwrap();
    fs::write(&plain, "").unwrap();
    assert_eq!(mode(&target), mode(&plain));

    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    write(&link, "second").unwrap();
    assert!(link.is_symlink());
    assert_eq!((fs::read_to_string(&target).unwrap(), mode(&target)), ("second".into(), 0o640));

    symlink("cycle", &cycle).unwrap();
    assert!(write(&cycle, "").is_err());
}

#[cfg(target_os = "linux")]
#[test]
fn devices_and_descriptors_are_written_in_place() {
    use std::io::Read;
    use std::os::fd::AsRawFd;

    assert_eq!(write(Path::new("/dev/full"), "x").unwrap_err().kind(), ErrorKind::StorageFull);
    let (mut reader, writer) = io::pipe().unwrap();
    write(Path::new(&format!("/dev/fd/{}", writer.as_raw_fd())), "piped").unwrap();
    let mut received = [0; 5];
    reader.read_exact(&mut received).unwrap();
    assert_eq!(&received, b"piped");
}
