//! An empty folder to run `tdmas` in, and readers of what it leaves there.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

use serde_json::{Value, json};

pub(crate) const TDMAS: &str = env!("CARGO_BIN_EXE_tdmas");

/// The paper's circle, with these keys added or replaced.
pub(crate) fn circle(changes: Value) -> Value {
    let mut scene = json!({
        "polarization": "tm",
        "bodies": [{ "shape": { "circle": { "radius": 0.3 } }, "material": { "conductivity": 15 } }],
        "source": { "plane_wave": { "direction_deg": 0 } },
        "waveform": { "gaussian": { "width": "0.5 ns", "delay": "3.5 ns" } },
        "probes": [[-0.9, 0], [0, 0.9]],
        "time": { "start": 0, "end": "15 ns", "step": "0.1 ns" },
    });
    scene.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    scene
}

/// The circle, with its conductivity swept.
pub(crate) fn conductivity_sweep(cases: usize) -> Value {
    let values = json!({ "from": 10, "to": 100, "count": cases });
    circle(json!({ "sweep": { "parameter": { "path": "bodies[0].material.conductivity", "values": values } } }))
}

/// What a finished command printed.
pub(crate) struct Printed {
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Printed {
    #[track_caller]
    pub(crate) fn of(output: Output, status: i32) -> Self {
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "{out}{err}");
        Self { out, err }
    }

    /// Asserts that standard error has these words.
    #[track_caller]
    pub(crate) fn says(&self, words: &str) -> &Self {
        assert!(self.err.contains(words), "`{words}` is not in:\n{}", self.err);
        self
    }

    /// Asserts that standard output has these words.
    #[track_caller]
    pub(crate) fn shows(&self, words: &str) -> &Self {
        assert!(self.out.contains(words), "`{words}` is not in:\n{}", self.out);
        self
    }
}

pub(crate) struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub(crate) fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With the scene as `scene.json`.
    pub(crate) fn new(scene: &Value) -> Self {
        let sandbox = Self::empty();
        sandbox.write("scene.json", format!("{scene:#}"));
        sandbox
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    #[track_caller]
    pub(crate) fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub(crate) fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub(crate) fn start(&self, arguments: &str) -> Child {
        self.command(TDMAS).args(arguments.split_whitespace()).stdin(Stdio::piped()).spawn().unwrap()
    }

    /// Runs to the end, and asserts the exit status.
    #[track_caller]
    pub(crate) fn run(&self, arguments: &str, status: i32) -> Printed {
        Printed::of(self.start(arguments).wait_with_output().unwrap(), status)
    }

    /// Starts a sweep into `out`, and returns while it runs, once its journal holds a few cases.
    pub(crate) fn start_sweep(&self, arguments: &str) -> Child {
        let mut child = self.start(arguments);
        while !fs::metadata(self.path("out/sweep.partial")).is_ok_and(|journal| journal.len() > 60_000) {
            assert_eq!(child.try_wait().unwrap(), None, "the sweep ended too soon");
            std::thread::sleep(Duration::from_millis(1));
        }
        child
    }

    /// Every file of a folder, with its contents.
    pub(crate) fn files(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        let files = fs::read_dir(self.path(folder)).unwrap().map(Result::unwrap);
        files.map(|file| (file.file_name().into_string().unwrap(), fs::read(file.path()).unwrap())).collect()
    }

    /// The sorted names of a folder's files, but for tdmas's own list of them.
    pub(crate) fn names(&self, folder: &str) -> Vec<String> {
        self.files(folder).into_keys().filter(|name| name != ".tdmas-files").collect()
    }

    pub(crate) fn summary(&self, folder: &str) -> Value {
        serde_json::from_slice(&self.read(&format!("{folder}/summary.json"))).unwrap()
    }

    /// The header of a CSV file.
    pub(crate) fn header(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap().lines().next().unwrap().into()
    }

    pub(crate) fn column(&self, name: &str, column: &str) -> Vec<f64> {
        let index = self.header(name).split(',').position(|name| name == column).unwrap();
        let text = fs::read_to_string(self.path(name)).unwrap();
        text.lines().skip(1).map(|row| row.split(',').nth(index).unwrap().parse().unwrap()).collect()
    }
}
