//! A crate's package can hold only what lies in its folder, and Windows checks a symbolic link out as a text file. So
//! the crates have copies of the licences and of the examples, which these tests hold equal to the originals.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

#[test]
fn every_crate_has_the_licences() {
    for folder in entries(&root().join("crates")).into_iter().filter(|path| path.is_dir()) {
        for name in ["LICENSE-APACHE", "LICENSE-MIT"] {
            let is_equal = fs::read(folder.join(name)).ok() == Some(fs::read(root().join(name)).unwrap());
            assert!(is_equal, "run `cp {name} {}`", folder.display());
        }
    }
}

#[test]
fn the_library_embeds_the_examples() {
    let contents = |folder: &str| -> BTreeMap<OsString, Vec<u8>> {
        let files = entries(&root().join(folder)).into_iter().filter(|path| path.is_file());
        files.map(|path| (path.file_name().unwrap().to_owned(), fs::read(path).unwrap())).collect()
    };
    let is_equal = contents("examples") == contents("crates/tdmas/examples");
    assert!(is_equal, "run `rm -r crates/tdmas/examples && cp -r examples crates/tdmas`");
}

#[test]
fn the_crates_have_no_symbolic_links() {
    let mut pending = vec![root().join("crates")];
    while let Some(path) = pending.pop() {
        assert!(!path.is_symlink(), "{} is a symbolic link", path.display());
        if path.is_dir() {
            pending.extend(entries(&path));
        }
    }
}
