//! The file that finished cases are appended to.
//!
//! A line with the format version is followed by frames: the [`Header`], then a [`Record`] for each case. A frame is
//! its length (8 bytes), its CRC-32 (4 bytes) and its contents, so whatever a kill, a full disk or a power cut leaves
//! half written is recognized and solved again.
//!
//! Windows neither shortens a file that was opened for appending, nor lets a second handle read one that is locked. So a
//! journal is opened once, for plain reading and writing, and all goes through that handle.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::header::Header;
use super::record::Record;
use super::shard::{Shard, is_shard_file};
use crate::console;
use crate::failure::{Failure, Result};

const SIGNATURE: &[u8] = b"tdmas sweep journal ";
const FIRST_LINE: &[u8] = b"tdmas sweep journal 1\n";
const WHOLE_SWEEP_NAME: &str = "sweep.partial";

/// What is done with each case of a journal.
pub(crate) type Visit<'a> = dyn FnMut(Record) -> Result<()> + 'a;

/// The name of the journal of a shard, or of a whole sweep.
pub(crate) fn journal_name(shard: Option<Shard>) -> String {
    shard.map_or(WHOLE_SWEEP_NAME.into(), Shard::unfinished_name)
}

/// A journal that this process alone writes.
pub(crate) struct Journal {
    file: File,
    path: PathBuf,
}

impl Journal {
    /// Opens or starts the journal of a sweep or shard, and hands each case that is finished already to `found`.
    pub(crate) fn open(
        folder: &Path,
        header: &Header,
        restart: bool,
        found: impl FnMut(Record) -> Result<()>,
    ) -> Result<Self> {
        let path = folder.join(journal_name(header.shard));
        let file = File::options().read(true).write(true).create(true).truncate(false).open(&path);
        let file = file.map_err(|error| Failure::writing(&path, &error))?;
        // On a file system that has no locks the run goes ahead without.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            let message =
                format!("another tdmas is writing {}; wait for it, or name another folder with --out", path.display());
            return Err(Failure::other(message));
        }
        let mut journal = Self { file, path };
        if !restart {
            journal.take_over_finished_shard(folder, header).map_err(|error| journal.failure(&error))?;
        }
        let whole_bytes = journal.recover(header, restart, found)?;
        journal.continue_at(whole_bytes, header).map_err(|error| journal.failure(&error))?;
        Ok(journal)
    }

    /// Lets a job array be submitted again as a whole, at no cost for the shards that had finished.
    fn take_over_finished_shard(&mut self, folder: &Path, header: &Header) -> io::Result<()> {
        let finished = header.shard.map(|shard| shard.finished_name()).filter(|name| header.has_shard(folder, name));
        if let (Some(name), 0) = (finished, self.file.metadata()?.len()) {
            io::copy(&mut File::open(folder.join(name))?, &mut self.file)?;
        }
        Ok(())
    }

    /// Reads what can be kept, and tells how many bytes that is.
    fn recover(&self, header: &Header, restart: bool, mut found: impl FnMut(Record) -> Result<()>) -> Result<u64> {
        let path = self.path.display();
        let unreadable = |error: io::Error| Failure::other(format!("cannot read {path}: {error}"));
        let mut reader = Reader::new(&self.file).map_err(unreadable)?;
        let refusal = |whose: String| {
            Failure::input(format!("{path} holds finished cases of {whose}, and they cannot be mixed with this run's"))
                .and("Finish that sweep, name another folder with --out, or discard them with --restart.")
        };
        let earlier = match reader.start().map_err(unreadable)? {
            Start::Foreign => {
                return Err(Failure::other(format!("{path} is in the way, and is not a file of tdmas's; move it")));
            }
            _ if restart => return Ok(0),
            Start::Torn => return Ok(0),
            Start::OtherFormat => return Err(refusal("a later release of tdmas".into())),
            Start::Whole(earlier) => earlier,
        };
        let mut whole_bytes = 0;
        while let Some(record) = reader.record().map_err(unreadable)? {
            if let Some(whose) = header.conflict(&earlier) {
                return Err(refusal(whose));
            }
            found(record)?;
            whole_bytes = reader.position;
        }
        if let Some(note) = earlier.version_note().filter(|_| whole_bytes > 0) {
            console::note(&note);
        }
        Ok(whole_bytes)
    }

    fn continue_at(&mut self, whole_bytes: u64, header: &Header) -> io::Result<()> {
        self.file.set_len(whole_bytes)?;
        if whole_bytes == 0 {
            self.file.rewind()?;
            self.file.write_all(FIRST_LINE)?;
            self.write_frame(&serde_json::to_vec(header)?)?;
        }
        Ok(())
    }

    pub(crate) fn append(&mut self, record: &Record) -> Result<()> {
        let written = record.encode().map_err(io::Error::from).and_then(|bytes| self.write_frame(&bytes));
        written.map_err(|error| self.failure(&error))
    }

    fn write_frame(&mut self, contents: &[u8]) -> io::Result<()> {
        let (length, crc) = (contents.len() as u64, crc32fast::hash(contents));
        // Reading moves the handle's position.
        self.file.seek(SeekFrom::End(0))?;
        self.file.write_all(&[&length.to_le_bytes()[..], &crc.to_le_bytes(), contents].concat())
    }

    /// Waits until the disk has it all.
    pub(crate) fn sync(&self) -> Result<()> {
        self.file.sync_data().map_err(|error| self.failure(&error))
    }

    /// Hands each case to `visit`.
    pub(crate) fn read_back(&self, visit: &mut Visit) -> Result<()> {
        read_cases(&self.file, &self.path, visit)
    }

    /// The handle that holds the lock.
    pub(crate) fn file(&self) -> &File {
        &self.file
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn discard(self) {
        // The journal of a finished shard has taken another name already.
        let _ = fs::remove_file(&self.path);
    }

    fn failure(&self, error: &io::Error) -> Failure {
        Failure::writing(&self.path, error)
    }
}

impl Header {
    /// Whether the file of this name is a finished shard of the same division of the same sweep.
    pub(crate) fn has_shard(&self, folder: &Path, name: &str) -> bool {
        is_shard_file(name) && read_header(&folder.join(name)).is_ok_and(|other| self.conflict(&other).is_none())
    }
}

/// What a file begins with.
enum Start {
    Whole(Box<Header>),
    /// Less than a whole header.
    Torn,
    OtherFormat,
    Foreign,
}

struct Reader<'a> {
    file: BufReader<&'a File>,
    length: u64,
    /// The end of the last whole frame.
    position: u64,
}

impl<'a> Reader<'a> {
    fn new(mut file: &'a File) -> io::Result<Self> {
        file.rewind()?;
        Ok(Self { length: file.metadata()?.len(), file: BufReader::new(file), position: 0 })
    }

    fn start(&mut self) -> io::Result<Start> {
        let mut line = Vec::new();
        self.position = self.file.by_ref().take(FIRST_LINE.len() as u64).read_to_end(&mut line)? as u64;
        if !FIRST_LINE.starts_with(&line) {
            return Ok(if line.starts_with(SIGNATURE) { Start::OtherFormat } else { Start::Foreign });
        }
        let Some(frame) = self.frame()? else { return Ok(Start::Torn) };
        Ok(serde_json::from_slice(&frame).map_or(Start::OtherFormat, Start::Whole))
    }

    /// `None` at the end, or where the file is torn.
    fn frame(&mut self) -> io::Result<Option<Vec<u8>>> {
        let (mut length, mut crc) = ([0; 8], [0; 4]);
        let start = self.position + (length.len() + crc.len()) as u64;
        let Some(room) = self.length.checked_sub(start) else { return Ok(None) };
        self.file.read_exact(&mut length)?;
        self.file.read_exact(&mut crc)?;
        let length = u64::from_le_bytes(length);
        if !(1..=room).contains(&length) {
            return Ok(None);
        }
        let mut contents = vec![0; length as usize];
        self.file.read_exact(&mut contents)?;
        if crc32fast::hash(&contents) != u32::from_le_bytes(crc) {
            return Ok(None);
        }
        self.position = start + length;
        Ok(Some(contents))
    }

    fn record(&mut self) -> io::Result<Option<Record>> {
        Ok(self.frame()?.and_then(|frame| Record::decode(&frame)))
    }
}

pub(super) fn read_header(path: &Path) -> Result<Header> {
    Ok(begin(&open(path)?, path)?.1)
}

/// Hands each case of a journal that should be whole to `visit`.
pub(crate) fn read_shard(path: &Path, visit: &mut Visit) -> Result<()> {
    read_cases(&open(path)?, path, visit)
}

fn open(path: &Path) -> Result<File> {
    File::open(path).map_err(|error| unreadable(path, &error))
}

fn read_cases(file: &File, path: &Path, visit: &mut Visit) -> Result<()> {
    let (mut reader, _) = begin(file, path)?;
    while reader.position < reader.length {
        visit(reader.record().map_err(|error| unreadable(path, &error))?.ok_or_else(|| damaged(path))?)?;
    }
    Ok(())
}

/// The header, and a reader that stands at the first case.
fn begin<'a>(file: &'a File, path: &Path) -> Result<(Reader<'a>, Header)> {
    let mut reader = Reader::new(file).map_err(|error| unreadable(path, &error))?;
    match reader.start().map_err(|error| unreadable(path, &error))? {
        Start::Whole(header) => Ok((reader, *header)),
        Start::OtherFormat => Err(Failure::input(format!(
            "{} was written by a later release of tdmas; merge with that one",
            path.display()
        ))),
        Start::Torn | Start::Foreign => Err(damaged(path)),
    }
}

fn unreadable(path: &Path, error: &io::Error) -> Failure {
    Failure::input(format!("cannot read {}: {error}", path.display()))
}

fn damaged(path: &Path) -> Failure {
    Failure::input(format!("{} is damaged or cut short; copy it again, or run it again", path.display()))
}

#[cfg(test)]
mod tests {
    use tdmas::{Example, Scene};

    use super::*;

    #[test]
    fn a_torn_journal_is_cut_written_and_read_through_one_handle() {
        let scene = Scene::parse(Example::named("conductivity-sweep").unwrap().text).unwrap();
        let sweep = scene.sweep().unwrap().unwrap();
        let (header, folder) = (Header::new(&scene, &sweep, None), tempfile::tempdir().unwrap());
        let record = |batch: usize| Record::new(sweep.solve_batch(batch).unwrap().remove(0), 0.0);
        let open = || Journal::open(folder.path(), &header, false, |_| Ok(())).unwrap();
        let mut journal = open();
        journal.append(&record(0)).unwrap();
        journal.file.write_all(b"half a frame").unwrap();
        drop(journal);

        let mut journal = open();
        // A second opening would now fail, as it does on Windows for the lock.
        fs::rename(journal.path(), folder.path().join("elsewhere")).unwrap();
        for count in [2, 3] {
            journal.append(&record(count - 1)).unwrap();
            let mut cases = Vec::new();
            let mut collect = |record: Record| {
                cases.push(record.facts.case);
                Ok(())
            };
            journal.read_back(&mut collect).unwrap();
            assert_eq!(cases, Vec::from_iter(0..count));
        }
        // A handle for appending would write this at the end.
        journal.file.rewind().unwrap();
        journal.file.write_all(b"T").unwrap();
        assert!(matches!(Reader::new(&journal.file).unwrap().start().unwrap(), Start::Foreign));
    }
}
