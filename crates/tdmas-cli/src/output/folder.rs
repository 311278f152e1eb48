//! The output folder, in which one run's results replace another's as a whole.
//!
//! Every file is written under a temporary name. Only when all are complete do they take their real names, and the
//! files of the earlier run go. A file that the scene reads is never among those.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::manifest::{self, Digest, Entry, Manifest};
use super::{DATA_FILES, Inputs, SUMMARY};
use crate::failure::{Failure, Result};
use crate::pictures::PictureFile;
use crate::{console, interrupt};

const TEMPORARY_PREFIX: &str = ".tdmas-unfinished-";
const PREVIOUS_SUFFIX: &str = ".previous";
/// The results of longer work are safe from a power cut before the earlier ones go. Shorter work is better repeated.
const WORTH_A_SYNC: Duration = Duration::from_secs(2);

/// A folder that can be written to.
pub(crate) struct Folder {
    path: PathBuf,
    /// Whether it did not exist before.
    made: bool,
    opened: Instant,
    inputs: Inputs,
}

impl Folder {
    /// Makes the folder and tries it, so that no long solve ends at a folder that cannot be written. It is
    /// refused if one of the `planned` names, which are all that the command may write, is that of an input.
    pub(crate) fn open(path: &Path, inputs: Inputs, planned: &[String]) -> Result<Self> {
        let folder = Self { path: path.into(), made: !path.exists(), opened: Instant::now(), inputs };
        folder.spare_inputs(planned.iter().map(String::as_str).chain([manifest::NAME]))?;
        let attempt = || {
            fs::create_dir_all(path)?;
            if !folder.made {
                let trial = folder.temporary("trial");
                File::create(&trial)?;
                // Another run may have cleared it away already.
                let _ = fs::remove_file(trial);
            }
            Ok(())
        };
        attempt().map_err(|error| Failure::writing(path, &error))?;
        Ok(folder)
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    fn is_input(&self, name: &str) -> bool {
        self.inputs.include(&self.path.join(name))
    }

    fn spare_inputs<'a>(&self, mut names: impl Iterator<Item = &'a str>) -> Result<()> {
        let Some(name) = names.find(|name| self.is_input(name)) else { return Ok(()) };
        let path = self.path.join(name);
        Err(Failure::input(format!("{} is an input of this scene, and a result would replace it", path.display()))
            .and("Name another folder with --out, or copy the file to another name and read the copy."))
    }

    fn temporary(&self, name: &str) -> PathBuf {
        self.path.join(format!("{TEMPORARY_PREFIX}{}-{name}.tmp", std::process::id()))
    }

    fn manifest(&self) -> Result<Manifest> {
        // A run that failed beside this one may have removed the folder while it was empty.
        let manifest = Manifest::open(&self.path)
            .or_else(|_| fs::create_dir_all(&self.path).and_then(|()| Manifest::open(&self.path)));
        manifest.map_err(|error| Failure::writing(&self.path.join(manifest::NAME), &error))
    }

    /// Starts a set of results. Other runs wait with theirs until it is dropped.
    pub(crate) fn delivery(&self) -> Result<Delivery<'_>> {
        let manifest = self.manifest()?;
        if manifest.locked {
            // No one else is writing, so temporary files are those of a run that was killed.
            for file in fs::read_dir(&self.path).into_iter().flatten().flatten() {
                if file.file_name().to_string_lossy().starts_with(TEMPORARY_PREFIX)
                    && !self.inputs.include(&file.path())
                {
                    let _ = fs::remove_file(file.path());
                }
            }
        }
        Ok(Delivery { folder: self, manifest, staged: Vec::new() })
    }

    /// Renames the results of an earlier run, which would pass for those of a run that diverged.
    pub(crate) fn retire_results(&self, failure: Failure) -> Failure {
        match self.rename_results() {
            Ok(0) => failure,
            Ok(_) => failure.and(format!(
                "The files of the earlier run in {} now end in {PREVIOUS_SUFFIX}, so that they do not pass for this one's.",
                self.path.display()
            )),
            Err(_) => failure.and(format!("The files in {} are those of an earlier run.", self.path.display())),
        }
    }

    fn rename_results(&self) -> io::Result<usize> {
        if !self.path.join(manifest::NAME).exists() {
            return Ok(0);
        }
        let mut manifest = Manifest::open(&self.path)?;
        let _uninterrupted = interrupt::unfinished();
        // A shard says inside which scene it belongs to, and `merge` looks for it by name.
        let passes = |name: &str| !name.ends_with(PREVIOUS_SUFFIX) && !crate::sweep::is_shard_file(name);
        let mut renamed = 0;
        for entry in manifest.entries.clone() {
            let path = self.path.join(&entry.name);
            let previous = Entry { name: format!("{}{PREVIOUS_SUFFIX}", entry.name), ..entry };
            if passes(&entry.name) && path.is_file() && !self.is_input(&entry.name) {
                if self.is_input(&previous.name) {
                    return Err(io::ErrorKind::AlreadyExists.into());
                }
                self.protect(&manifest, &previous.name)?;
                manifest.announce(std::slice::from_ref(&previous))?;
                fs::rename(path, self.path.join(previous.name))?;
                renamed += 1;
            }
        }
        Ok(renamed)
    }

    /// Moves the file of this name out of harm's way, unless there is none or it is as tdmas wrote it.
    fn protect(&self, manifest: &Manifest, name: &str) -> io::Result<()> {
        let is_taken = |path: &Path| path.symlink_metadata().is_ok();
        let path = self.path.join(name);
        if !is_taken(&path) || manifest.unchanged(&self.path, name).is_some() {
            return Ok(());
        }
        let mut kept = self.path.join(format!("{name}.kept"));
        let mut number = 1;
        while is_taken(&kept) {
            number += 1;
            kept = self.path.join(format!("{name}.kept{number}"));
        }
        fs::rename(&path, &kept)?;
        console::warning(&format!("{} was not as tdmas wrote it, so it is kept as {}", path.display(), kept.display()));
        Ok(())
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        if self.made {
            // This succeeds only if nothing was written.
            let _ = fs::remove_dir(&self.path);
        }
    }
}

/// A complete file that waits for its real name.
struct Staged<'a> {
    entry: Entry,
    path: PathBuf,
    /// The handle through which this process has locked it.
    lock: Option<&'a File>,
}

/// The files of one run, which appear together or not at all.
pub(crate) struct Delivery<'a> {
    folder: &'a Folder,
    manifest: Manifest,
    staged: Vec<Staged<'a>>,
}

impl<'a> Delivery<'a> {
    /// Adds a file that `fill` writes from start to end.
    pub(crate) fn write(&mut self, name: &str, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        self.build(name, |file| {
            let mut out = BufWriter::with_capacity(1 << 15, file);
            fill(&mut out)?;
            out.flush()
        })
    }

    /// Adds a file that `fill` may read and write in any order.
    pub(crate) fn build(&mut self, name: &str, fill: impl FnOnce(&File) -> io::Result<()>) -> Result<()> {
        let path = self.folder.temporary(name);
        let attempt = || {
            let mut unfinished = interrupt::unfinished();
            let file = File::options().read(true).write(true).create(true).truncate(true).open(&path)?;
            unfinished.files.push(path.clone());
            drop(unfinished);
            fill(&file)?;
            if self.folder.opened.elapsed() > WORTH_A_SYNC {
                file.sync_data()?;
            }
            close(file)
        };
        attempt().map_err(|error| self.failure(name, &error))?;
        self.stage(name, path, None)
    }

    /// Adds a complete file that lies in the folder under another name, and that this process has `locked`.
    pub(crate) fn adopt(&mut self, name: &str, path: PathBuf, locked: &'a File) -> Result<()> {
        self.stage(name, path, Some(locked))
    }

    fn stage(&mut self, name: &str, path: PathBuf, lock: Option<&'a File>) -> Result<()> {
        // On Windows a locked file can be read only through the handle that locked it.
        let digest = lock.map_or_else(|| Digest::of(&path), Digest::of_open);
        let digest = digest.map_err(|error| self.failure(name, &error))?;
        self.staged.push(Staged { entry: Entry { name: name.into(), digest }, path, lock });
        Ok(())
    }

    pub(crate) fn pictures(&mut self, pictures: &[PictureFile]) -> Result<()> {
        pictures.iter().try_for_each(|picture| self.build(&picture.name, |mut file| file.write_all(&picture.bytes)))
    }

    /// The files added so far.
    pub(crate) fn names(&self) -> Vec<String> {
        self.staged.iter().map(|file| file.entry.name.clone()).collect()
    }

    fn failure(&self, name: &str, error: &io::Error) -> Failure {
        Failure::writing(&self.folder.path.join(name), error).and("Earlier results are untouched.")
    }

    /// Gives the files their real names, and removes what tdmas wrote earlier except where `keep` holds for the name.
    pub(crate) fn commit(mut self, keep: impl Fn(&str) -> bool) -> Result<()> {
        // A link to an input may have appeared since the folder was opened.
        self.folder.spare_inputs(self.staged.iter().map(|file| file.entry.name.as_str()))?;
        let mut unfinished = interrupt::unfinished();
        let entries: Vec<Entry> = self.staged.iter().map(|file| file.entry.clone()).collect();
        self.manifest.announce(&entries).map_err(|error| self.failure(manifest::NAME, &error))?;
        self.swap(entries, keep).map_err(|error| Failure::writing(&self.folder.path, &error))?;
        unfinished.files.clear();
        unfinished.delivered = true;
        Ok(())
    }

    fn swap(&mut self, mut entries: Vec<Entry>, keep: impl Fn(&str) -> bool) -> io::Result<()> {
        let (folder, manifest) = (self.folder, &self.manifest);
        let new = self.names();
        let is_new = |name: &str| new.iter().any(|new| new == name);
        let (kept, stale): (Vec<&Entry>, Vec<&Entry>) =
            manifest.entries.iter().filter(|entry| !is_new(&entry.name)).partition(|entry| keep(&entry.name));
        entries.extend(kept.into_iter().cloned());

        // The summary is the first to go and the last to come, so a folder that has one holds a whole run.
        let mut leaving: Vec<&str> =
            stale.iter().map(|entry| entry.name.as_str()).collect::<BTreeSet<_>>().into_iter().collect();
        // An earlier result that the scene reads also leaves the list, so that no later run removes it either.
        for name in leaving.extract_if(.., |name| folder.is_input(name)) {
            console::note(&format!("{} is an input of this scene, so it stays", folder.path.join(name).display()));
        }
        leaving.extend(new.iter().map(String::as_str));
        leaving.sort_by_key(|name| *name != SUMMARY);
        for name in &leaving {
            folder.protect(manifest, name)?;
        }
        // Renaming over a file would make ext4 write the new one out at once, which takes longer than a small solve.
        for name in &leaving {
            fs::remove_file(folder.path.join(name)).or_else(|error| match error.kind() {
                io::ErrorKind::NotFound => Ok(()),
                _ => Err(error),
            })?;
        }
        self.staged.sort_by_key(|file| file.entry.name == SUMMARY);
        for file in &self.staged {
            fs::rename(&file.path, folder.path.join(&file.entry.name))?;
            // The next run in this folder reads the file, which on Windows a lock would forbid.
            let _ = file.lock.map(File::unlock);
        }

        for name in DATA_FILES.into_iter().filter(|name| !is_new(name) && !keep(name) && !folder.is_input(name)) {
            let path = folder.path.join(name);
            if path.exists() {
                console::warning(&format!(
                    "{} is not of this run; it stays, as tdmas has no record of writing it",
                    path.display()
                ));
            }
        }
        self.manifest.keep_only(&entries)
    }
}

impl Drop for Delivery<'_> {
    fn drop(&mut self) {
        for path in interrupt::unfinished().files.drain(..) {
            let _ = fs::remove_file(path);
        }
    }
}

/// A network file system may report a full disk only when the file is closed, which dropping it would not show.
fn close(file: File) -> io::Result<()> {
    #[cfg(unix)]
    nix::unistd::close(file)?;
    #[cfg(not(unix))]
    drop(file);
    Ok(())
}
