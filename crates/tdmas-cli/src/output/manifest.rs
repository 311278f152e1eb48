//! The record of which files in a folder tdmas wrote. It doubles as the folder's lock.
//!
//! After a line with the format version, each line holds a file's CRC-32, length and name. Contents tell a file from
//! one that the user put in its place, and unlike dates they survive a copy of the folder.

use std::fs::{File, TryLockError};
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::path::Path;

pub(super) const NAME: &str = ".tdmas-files";
const FIRST_LINE: &str = "tdmas-files 1";

/// What identifies a file's contents.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Digest {
    crc: u32,
    length: u64,
}

impl Digest {
    /// Fails for anything but a regular file.
    pub(super) fn of(path: &Path) -> io::Result<Self> {
        if !path.symlink_metadata()?.is_file() {
            return Err(io::ErrorKind::InvalidInput.into());
        }
        Self::of_open(&File::open(path)?)
    }

    pub(super) fn of_open(mut file: &File) -> io::Result<Self> {
        file.rewind()?;
        let mut file = BufReader::with_capacity(1 << 15, file);
        let (mut hasher, mut length) = (crc32fast::Hasher::new(), 0);
        loop {
            let block = file.fill_buf()?;
            let size = block.len();
            if size == 0 {
                return Ok(Self { crc: hasher.finalize(), length });
            }
            hasher.update(block);
            length += size as u64;
            file.consume(size);
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Entry {
    pub(super) name: String,
    pub(super) digest: Digest,
}

impl Entry {
    /// `None` for a damaged line, or a name that leads out of the folder.
    fn parse(line: &str) -> Option<Self> {
        let (crc, rest) = line.split_once(' ')?;
        let (length, name) = rest.split_once(' ')?;
        let digest = Digest { crc: u32::from_str_radix(crc, 16).ok()?, length: length.parse().ok()? };
        (Path::new(name).file_name()? == name).then(|| Self { name: name.into(), digest })
    }
}

pub(super) struct Manifest {
    file: File,
    /// After a kill a name may stand twice, with its old and its new contents.
    pub(super) entries: Vec<Entry>,
    /// False on a file system that has no locks.
    pub(super) locked: bool,
}

impl Manifest {
    /// Waits until no other process holds the folder.
    pub(super) fn open(folder: &Path) -> io::Result<Self> {
        let mut file = File::options().read(true).write(true).create(true).truncate(false).open(folder.join(NAME))?;
        let locked = match file.try_lock() {
            Err(TryLockError::WouldBlock) => {
                crate::console::note(&format!("waiting for another tdmas to finish writing into {}", folder.display()));
                file.lock().is_ok()
            }
            attempt => attempt.is_ok(),
        };
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        let entries = String::from_utf8_lossy(&bytes).lines().filter_map(Entry::parse).collect();
        Ok(Self { file, entries, locked })
    }

    pub(super) fn lists(&self, name: &str) -> bool {
        self.entries.iter().any(|entry| entry.name == name)
    }

    /// The entry for the file of this name, if its contents are still what tdmas wrote.
    pub(super) fn unchanged(&self, folder: &Path, name: &str) -> Option<Entry> {
        let digest = self.lists(name).then(|| Digest::of(&folder.join(name)).ok())??;
        Some(Entry { name: name.into(), digest }).filter(|entry| self.entries.contains(entry))
    }

    /// Lists files that are about to appear beside the present ones, so that no moment leaves one unlisted.
    pub(super) fn announce(&mut self, entries: &[Entry]) -> io::Result<()> {
        self.file.seek(io::SeekFrom::End(0))?;
        self.file.write_all(text(entries).as_bytes())
    }

    /// Lists these files alone. They are all listed already, so this needs no more space on the disk.
    pub(super) fn keep_only(&mut self, entries: &[Entry]) -> io::Result<()> {
        let text = text(entries);
        self.file.rewind()?;
        self.file.write_all(text.as_bytes())?;
        self.file.set_len(text.len() as u64)
    }
}

fn text(entries: &[Entry]) -> String {
    let line = |Entry { name, digest }: &Entry| format!("{:08x} {} {name}\n", digest.crc, digest.length);
    format!("{FIRST_LINE}\n{}", entries.iter().map(line).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::Entry;

    #[test]
    fn only_names_inside_the_folder_are_read() {
        assert_eq!(Entry::parse("0000002a 7 probes.csv").unwrap().name, "probes.csv");
        for line in ["0000002a 7 ../notes.txt", "0000002a 7 /notes.txt", "0000002a 7 ..", "0000002a 7", "tdmas-files 1"]
        {
            assert_eq!(Entry::parse(line), None, "{line}");
        }
    }
}
