//! `tdmas example`.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use tdmas::Example;

use crate::failure::{Failure, Result};
use crate::{arguments, console};

pub(super) fn run(options: &arguments::Example) -> Result<()> {
    let Some(name) = &options.name else { return list() };
    let example = Example::named(name)?;
    match &options.out {
        Some(folder) => save(&example, folder),
        None => print(&example),
    }
}

fn list() -> Result<()> {
    let width = Example::all().iter().map(|example| example.name.len()).max().unwrap_or(0);
    let line = |example: &Example| format!("{:<width$}  {}\n", example.name, example.description);
    console::print(&Example::all().iter().map(line).collect::<String>())
}

/// A scene that goes to a file or a pipe is about to be run, so its data files go into the current folder.
fn print(example: &Example) -> Result<()> {
    for file in example.files {
        if io::stdout().is_terminal() {
            console::note(&format!(
                "this scene needs {}; `tdmas example {} --out .` writes both",
                file.name, example.name
            ));
        } else if let Err(failure) = write_new(Path::new(file.name), file.text) {
            console::warning(&format!("this scene needs its own {}: {}", file.name, failure.message));
        } else {
            console::note(&format!("this scene needs {} beside it, which is now in the current folder", file.name));
        }
    }
    console::print(example.text)
}

fn save(example: &Example, folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).map_err(|error| Failure::writing(folder, &error))?;
    let mut files: Vec<(PathBuf, &str)> = vec![(folder.join(format!("{}.json", example.name)), example.text)];
    files.extend(example.files.iter().map(|file| (folder.join(file.name), file.text)));
    files.iter().try_for_each(|(path, text)| write_new(path, text))?;
    console::report(&files.iter().map(|(path, _)| format!("{}\n", path.display())).collect::<String>());
    Ok(())
}

/// Never replaces a file, since the user may have edited it.
fn write_new(path: &Path, text: &str) -> Result<()> {
    match File::create_new(path) {
        Ok(mut file) => file.write_all(text.as_bytes()).map_err(|error| {
            let _ = fs::remove_file(path);
            Failure::writing(path, &error)
        }),
        Err(error) if error.kind() != io::ErrorKind::AlreadyExists => Err(Failure::writing(path, &error)),
        Err(_) if fs::read(path).is_ok_and(|bytes| bytes == text.as_bytes()) => Ok(()),
        Err(_) => Err(Failure::other(format!(
            "{} exists with other contents; move it, or name another folder with --out",
            path.display()
        ))),
    }
}
