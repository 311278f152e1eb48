//! The scripts that divide a sweep.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;

use crate::sandbox::{Printed, Sandbox, TDMAS, conductivity_sweep};

#[test]
fn the_parallel_script_can_be_run_again_with_any_number_of_shards() {
    let sandbox = Sandbox::new(&conductivity_sweep(6));
    sandbox.run("run scene.json --no-plots --out whole", 0);
    // xargs does what the script asks of GNU parallel, which need not be installed.
    sandbox.write("parallel", "#!/bin/sh\nshift\nexec xargs -I {} \"$@\"\n");
    fs::set_permissions(sandbox.path("parallel"), Permissions::from_mode(0o755)).unwrap();
    let path = format!("{}:{}", sandbox.path("").display(), std::env::var("PATH").unwrap());
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../../scripts/parallel_sweep.sh");
    for shards in ["4", "2", "3"] {
        let mut command = sandbox.command("bash");
        command.args([script, "scene.json", shards, "my out"]).env("PATH", &path).env("TDMAS", TDMAS);
        Printed::of(command.output().unwrap(), 0);
        assert!(sandbox.read("my out/sweep.h5") == sandbox.read("whole/sweep.h5"), "{shards}");
    }
}
