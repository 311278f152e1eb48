#!/usr/bin/python3
"""Makes tdmas's HDF5 files, opens them with h5py and checks their values.

Usage: check_outputs.py PATH_TO_TDMAS

The arrays are held against probes.csv and echo_width.csv of plain runs, and against closed forms.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import h5py
import numpy as np

LIGHT_SPEED = 299792458.0
WIDTH, DELAY, RADIUS = 0.5e-9, 3.5e-9, 0.3
TOLERANCE = 1e-5
CIRCLE = {
    "polarization": "tm",
    "bodies": [{"shape": {"circle": {"radius": RADIUS}}, "material": {"conductivity": 15}}],
    "source": {"plane_wave": {"direction_deg": 0}},
    "waveform": {"gaussian": {"width": WIDTH, "delay": DELAY}},
    "probes": [[-0.9, 0.2], [0.6, 0.6]],
    "time": {"start": 0, "end": 12e-9, "step": 0.1e-9},
    "solver": {"spectral": {"tolerance": TOLERANCE}},
}
ELLIPSE = CIRCLE | {"bodies": [{"shape": {"ellipse": {"semi_axes": [0.3, 0.2]}}, "material": {"conductivity": 15}}]}
COMPONENTS = {"tm": {"Ez": "V/m", "Hx": "A/m", "Hy": "A/m"}, "te": {"Hz": "A/m", "Ex": "V/m", "Ey": "V/m"}}


class Tdmas:
    """Runs the program on scenes in a scratch folder."""

    def __init__(self, program, folder):
        self.program, self.folder, self.runs = program, folder, 0

    def command(self, scene, *options):
        self.runs += 1
        path, out = self.folder / f"{self.runs}.json", self.folder / str(self.runs)
        path.write_text(json.dumps(scene))
        return [self.program, "run", path, "--out", out, "--no-plots", "--quiet", *options], out

    def run(self, scene, *options):
        command, out = self.command(scene, *options)
        subprocess.run(command, check=True)
        return out

    def peak_memory(self, scene):
        """In kB. Read from /proc, because getrusage would count this interpreter's memory before the exec."""
        command, out = self.command(scene, "--threads", "1")
        process, peak = subprocess.Popen(command), 0
        while True:
            lines = Path(f"/proc/{process.pid}/status").read_text().splitlines()
            peak = max([peak] + [int(line.split()[1]) for line in lines if line.startswith("VmHWM")])
            try:
                assert process.wait(timeout=0.002) == 0
                return peak, (out / "sweep.h5").stat().st_size / 1000
            except subprocess.TimeoutExpired:
                pass


def table(path):
    return np.genfromtxt(path, delimiter=",", names=True)


def assert_close(actual, expected, limit=3 * TOLERANCE):
    assert np.shape(actual) == np.shape(expected), (np.shape(actual), np.shape(expected))
    error = np.abs(actual - expected).max() / np.abs(expected).max()
    assert error <= limit, f"error {error:.1e} exceeds {limit:.1e}"


def assert_described(file, name):
    """The file names its format, and each array its units and axes, whose lengths it has."""
    assert (file.attrs["format"], file.attrs["format_version"], file.attrs["status"]) == (name, 1, "done")
    assert "bodies" in json.loads(file.attrs["scene"])
    for array in file.values():
        axes = array.attrs["axes"].split(",")
        assert array.attrs["units"] and len(axes) == array.ndim and np.isfinite(array).all(), array.name
        assert all(len(file[axis]) == length for axis, length in zip(axes, array.shape) if axis in file), array.name


def assert_case_is_run(file, case, out, polarization):
    probes = table(out / "probes.csv")
    assert np.array_equal(file["time"], probes["t_s"])
    for component, unit in COMPONENTS[polarization].items():
        for part in ("scattered", "total"):
            array = file[f"{component}_{part}"]
            assert array.attrs["units"] == unit
            expected = np.array([probes[f"p{probe + 1}_{component}_{part}"] for probe in range(array.shape[1])])
            assert_close(array[case], expected, 10 * TOLERANCE)


def check_field_map(tdmas):
    x, y, times = np.linspace(-0.9, 0.9, 7), np.linspace(-0.6, 0.6, 4), np.array([3e-9, 4.5e-9, 6e-9])
    axes = {"x": {"from": -0.9, "to": 0.9, "count": 7}, "y": list(y), "times": list(times)}
    out = tdmas.run(ELLIPSE | {"bodies": [ELLIPSE["bodies"][0] | {"center": [0.05, 0.15]}], "outputs": {"field_map": axes}})
    with h5py.File(out / "field_map.h5") as file:
        assert_described(file, "tdmas field map")
        for name, values, unit in (("x", x, "m"), ("y", y, "m"), ("time", times, "s")):
            assert_close(file[name][:], values, 1e-14)
            assert file[name].attrs["units"] == unit
        scattered, total, mask = file["Ez_scattered"][:], file["Ez_total"][:], file["mask"][:] == 1
    assert np.array_equal(mask, np.hypot((x - 0.05) / 0.3, (y[:, None] - 0.15) / 0.2) < 1) and mask.any()
    assert not total[:, mask].any() and not scattered[:, mask].any()
    incident = np.exp(-(((times[:, None, None] - x / LIGHT_SPEED - DELAY) / WIDTH) ** 2)) * ~mask
    assert_close(total - scattered, incident)
    probes = table(out / "probes.csv")
    at_probes = np.array([scattered[:, 2, 0], scattered[:, 3, 5]])
    assert_close(at_probes, np.array([probes[f"p{probe}_Ez_scattered"][[30, 45, 60]] for probe in (1, 2)]), 10 * TOLERANCE)


def check_direction_sweep(tdmas):
    directions, frequencies, angles = [0, 40, 130, 270], [0.3e9, 0.8e9], [10, 220, 300]
    scene = ELLIPSE | {"outputs": {"echo_width": {"frequencies": frequencies, "angles_deg": angles}}}
    with h5py.File(tdmas.run(scene | {"sweep": {"directions_deg": directions}}) / "sweep.h5") as file:
        assert_described(file, "tdmas sweep")
        assert (file.attrs["sweep_kind"], file["value"].attrs["units"]) == ("directions", "deg")
        assert [list(file[name]) for name in ("value", "frequency", "angle")] == [directions, frequencies, angles]
        assert file["tolerance_reached"][:].all() and (file["estimated_error"][:] <= TOLERANCE).all()
        out = tdmas.run(scene | {"source": {"plane_wave": {"direction_deg": 40}}})
        assert_case_is_run(file, 1, out, "tm")
        widths = table(out / "echo_width.csv")["echo_width_m"].reshape(2, 3)
        assert_close(file["echo_width"][1], widths, 10 * TOLERANCE)
        # A wave that travels toward 40 degrees comes from 220.
        assert_close(file["monostatic_echo_width"][1], widths[:, 1], 10 * TOLERANCE)


def check_scan(tdmas):
    scene = CIRCLE | {"polarization": "te", "source": {"line_current": {"position": [-0.4, 0.8]}}, "probes": [[-0.3, 0.8]]}
    with h5py.File(tdmas.run(scene | {"sweep": {"scan": {"step": [0.25, 0], "count": 3}}}) / "sweep.h5") as file:
        assert_described(file, "tdmas sweep")
        assert_close(file["value"][:], np.array([0, 0.25, 0.5]), 1e-14)
        assert_close(file["source_position"][2], np.array([0.1, 0.8]), 1e-14)
        assert_close(file["probe_position"][2], np.array([[0.2, 0.8]]), 1e-14)
        out = tdmas.run(scene | {"source": {"line_current": {"position": [0.1, 0.8]}}, "probes": [[0.2, 0.8]]})
        assert_case_is_run(file, 2, out, "te")


def check_merged_parameter_sweep(tdmas):
    values = [5, 15, 50, 150, 500]
    scene = CIRCLE | {"sweep": {"parameter": {"path": "bodies[0].material.conductivity", "values": values}}}
    shards = [tdmas.run(scene, "--shard", f"{number}/3") for number in (1, 2, 3)]
    merged = tdmas.folder / "merged"
    subprocess.run([tdmas.program, "merge", *shards, "--out", merged, "--no-plots", "--quiet"], check=True)
    with h5py.File(merged / "sweep.h5") as file, h5py.File(tdmas.run(scene) / "sweep.h5") as whole:
        assert_described(file, "tdmas sweep")
        assert (list(file["value"]), file["value"].attrs["units"]) == (values, "S/m")
        assert set(file) == set(whole) and all(np.array_equal(file[name], whole[name]) for name in whole)
        assert_case_is_run(file, 1, tdmas.run(CIRCLE), "tm")


def check_outputs_of_a_wall(tdmas):
    frequencies = {"frequencies": [1e4, 1e7, 1e9]}
    scene = CIRCLE | {
        "bodies": [{"shape": {"circle": {"radius": 0.1}}, "material": {"conductivity": 1e4}, "thickness": 3e-4}],
        "probes": [[0.02, 0.01]],
        "outputs": {"spectrum": frequencies, "shielding": frequencies, "currents": {}},
    }
    out = tdmas.run(scene)
    net = table(out / "currents.csv")["b1_A"]
    with h5py.File(out / "surface_current.h5") as file:
        assert_described(file, "tdmas surface current")
        assert_close(np.hypot(*file["b1_position"][:].T), np.full(len(file["b1_distance"]), 0.1), 1e-12)
        assert_close(file["b1_current"][:] @ file["b1_length"][:], net, 2e-3)
    with h5py.File(tdmas.run(scene | {"sweep": {"directions_deg": [70, 0]}}) / "sweep.h5") as file:
        assert_described(file, "tdmas sweep")
        assert_close(file["net_current"][1, 0], net)
        assert_close(file["magnetic_db"][1, 0], table(out / "shielding.csv")["p1_magnetic_db"])
        assert_close(file["Hy_total_im"][1, 0], table(out / "spectrum.csv")["p1_Hy_total_im"])


def check_memory_of_sweeps(tdmas):
    scene = CIRCLE | {"time": {"start": 0, "end": 12e-9, "step": 0.02e-9}, "solver": {"spectral": {"tolerance": 1e-2}}}
    sweeps = [scene | {"sweep": {"directions_deg": {"from": 0, "to": 359, "count": count}}} for count in (400, 2000)]
    (few_memory, few_file), (many_memory, many_file) = map(tdmas.peak_memory, sweeps)
    assert many_memory - few_memory < 0.1 * (many_file - few_file), (few_memory, many_memory, few_file, many_file)


def main():
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    checks = [check_field_map, check_direction_sweep, check_scan, check_merged_parameter_sweep]
    checks += [check_outputs_of_a_wall, check_memory_of_sweeps]
    with tempfile.TemporaryDirectory() as folder:
        tdmas = Tdmas(Path(sys.argv[1]).resolve(), Path(folder))
        for check in checks:
            check(tdmas)
            print(f"{check.__name__}: ok")
    print(f"{len(checks)} passed, 0 failed")


if __name__ == "__main__":
    main()
