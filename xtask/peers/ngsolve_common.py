"""What the NGSolve peers share: the scene, the absorbing frame, the way from frequencies to time, and the command line.

With k = s/c, the field obeys div grad u = k^2 u. Elements of high order are graded toward the corners, and a frame of
stretched coordinates absorbs what leaves. A damped Fourier series turns the frequencies into time.
"""

import argparse
import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import ngsolve as ng
import numpy as np
from netgen.geom2d import SplineGeometry

LIGHT_SPEED, MU_0 = 299792458.0, 1.25663706212e-6
# Conductivity and relative permeability.
METALS = {"aluminium": (35e6, 1.0), "copper": (58e6, 1.0), "steel": (6e6, 100.0)}
# The shortest wave that the cells resolve has this many times the Ricker pulse's frequency.
TOP_OF_BAND = 3.2
# The width of the frame in cells, and the nepers that a wave loses on one crossing.
FRAME_CELLS, FRAME_LOSS = 2, 7.0
# Each layer of elements at a corner is this much smaller than the last.
GRADING = 0.15


@dataclass
class Scene:
    is_tm: bool
    body: dict[str, Any]
    direction: np.ndarray
    frequency: float
    probes: np.ndarray
    times: np.ndarray


def read(path: Path, body_keys: set[str]) -> Scene:
    """A scene of one body, which may have only the given keys."""
    scene = json.loads(path.read_text(encoding="utf-8"))
    (body,), grid = scene["bodies"], scene["time"]
    if not set(body) <= body_keys or set(scene["waveform"]["ricker"]) != {"frequency"}:
        raise ValueError(f"the body may have only {sorted(body_keys)}, and the pulse only a frequency")
    angle = np.radians(scene["source"]["plane_wave"].get("direction_deg", 0))
    return Scene(
        is_tm=scene["polarization"] == "tm",
        body=body,
        direction=np.array([np.cos(angle), np.sin(angle)]),
        frequency=scene["waveform"]["ricker"]["frequency"],
        probes=np.array(scene["probes"], dtype=float),
        times=np.arange(grid["start"], grid["end"] + grid["step"] / 2, grid["step"]),
    )


def rectangle(low: Iterable[float], high: Iterable[float]) -> np.ndarray:
    (left, bottom), (right, top) = low, high
    return np.array([(left, bottom), (right, bottom), (right, top), (left, top)])


def polygon(shape: dict[str, Any]) -> np.ndarray:
    """The corners of a rectangle or a polygon, counter-clockwise."""
    if "rectangle" in shape:
        half = np.array(shape["rectangle"]["size"]) / 2
        return rectangle(-half, half)
    corners = np.array(shape["polygon"]["vertices"], dtype=float)
    x, y = corners.T
    return corners if x @ np.roll(y, -1) > y @ np.roll(x, -1) else corners[::-1]


class Box:
    """The air (domain 1) around some points and the probes, and the frame (domain 2) around that."""

    def __init__(self, scene: Scene, points: np.ndarray, cell: float) -> None:
        self.size = cell * LIGHT_SPEED / (TOP_OF_BAND * scene.frequency)
        points = np.vstack([points, scene.probes])
        self.low, self.high = points.min(axis=0) - self.size / 2, points.max(axis=0) + self.size / 2
        self.frame, self.geometry = FRAME_CELLS * self.size, SplineGeometry()

    def add_lines(self, corners: np.ndarray, name: str, left: int, right: int, closed: bool, **options: float) -> None:
        """Edges between the domains `left` and `right`. An edge's normal is to its right."""
        ends = [self.geometry.AppendPoint(x, y, **options) for x, y in corners]
        for start, end in zip(ends, ends[1:] + (ends[:1] if closed else []), strict=False):
            self.geometry.Append(["line", start, end], bc=name, leftdomain=left, rightdomain=right)

    def add_body(self, corners: np.ndarray, name: str, left: int, closed: bool = True) -> None:
        """Edges with air on their right, and with the elements graded toward their ends."""
        self.add_lines(corners, name, left, 1, closed, hpref=1, maxh=self.size / 4)

    def generate(self) -> Any:
        """Netgen's mesh, once the body has been added."""
        self.add_lines(rectangle(self.low, self.high), "seam", 1, 2, True)
        self.add_lines(rectangle(self.low - self.frame, self.high + self.frame), "edge", 2, 0, True)
        self.geometry.SetMaterial(1, "air")
        self.geometry.SetMaterial(2, "frame")
        return self.geometry.GenerateMesh(maxh=self.size, grading=0.8)

    def frame_form(self, k: ng.ParameterC, u: ng.CoefficientFunction, v: ng.CoefficientFunction) -> Any:
        def stretch(axis: int) -> ng.CoefficientFunction:
            low, high = self.low[axis], self.high[axis]
            beyond = ng.Norm((ng.x, ng.y)[axis] - (low + high) / 2) - (high - low) / 2
            return 1 + ng.IfPos(beyond, 3 * FRAME_LOSS / self.frame * (beyond / self.frame) ** 2, 0) / k

        along_x, along_y = stretch(0), stretch(1)
        skew = ng.CF((along_y / along_x, 0, 0, along_x / along_y), dims=(2, 2))
        return (skew * ng.grad(u) * ng.grad(v) + k * k * along_x * along_y * u * v).Compile() * ng.dx("frame")


def plane_wave(scene: Scene, k: ng.ParameterC) -> tuple[ng.CoefficientFunction, ng.CoefficientFunction]:
    """The incident field, which is 1 at the origin, and the part of its direction along an edge's normal."""
    direction = ng.CF(tuple(scene.direction))
    return ng.exp(-k * (direction * ng.CF((ng.x, ng.y)))), direction * ng.specialcf.normal(2)


class System:
    """Forms whose parameters change from one frequency to the next. The load must lie on edges alone."""

    def __init__(self, space: ng.FESpace) -> None:
        self.form, self.load = ng.BilinearForm(space, symmetric=True, condense=True), ng.LinearForm(space)
        self.field, self.free = ng.GridFunction(space), space.FreeDofs(coupling=True)
        self.inverse: ng.BaseMatrix | None = None

    def solve(self) -> None:
        self.form.Assemble()
        self.load.Assemble()
        if self.inverse is None:
            self.inverse = self.form.mat.Inverse(self.free, inverse="sparsecholesky")
        else:
            self.inverse.Update()
        # The unknowns within the cells follow from those on the edges.
        self.field.vec.data = self.inverse * self.load.vec
        self.field.vec.data += self.form.harmonic_extension * self.field.vec


def waveforms(scene: Scene, response: Callable[[complex], list[complex]], digits: float) -> np.ndarray:
    """A column for each value of `response`. What is folded back or left out is about 10^-digits."""
    times, frequency = scene.times, scene.frequency
    period, rate = 1.5 * times[-1], np.pi * frequency
    damping = digits * np.log(10) / period
    s = damping + 2j * np.pi / period * np.arange(int(10 * frequency * period))
    ricker = -np.sqrt(np.pi) * s**2 / (2 * rate**3) * np.exp((s / (2 * rate)) ** 2 - np.sqrt(2) * s / frequency)
    # Undoing the damping magnifies what is left out.
    floor = 10**-digits * np.exp(-damping * times[-1]) * abs(ricker).max()
    count = np.flatnonzero(abs(ricker) > floor)[-1] + 1
    terms = np.array([response(complex(one)) for one in s[:count]]) * ricker[:count, None]
    terms[1:] *= 2
    return (np.exp(times[:, None] * s[:count]) @ terms).real / period


def command_line(description: str | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("scene", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--order", type=int, required=True)
    parser.add_argument("--cell", type=float, required=True, help="in wavelengths at the top of the band")
    parser.add_argument("--corner-layers", type=int, required=True)
    parser.add_argument("--digits", type=float, required=True, help="of the inversion to time")
    ng.SetNumThreads(1)
    return parser.parse_args()


def write(path: Path, scene: Scene, kinds: list[str], columns: np.ndarray) -> None:
    """The columns go probe by probe, and kind by kind for each."""
    field = "Ez" if scene.is_tm else "Hz"
    names = [f"p{number + 1}_{field}_{kind}" for number in range(len(scene.probes)) for kind in kinds]
    table = np.column_stack([scene.times, columns])
    np.savetxt(path, table, delimiter=",", header=",".join(["t_s", *names]), comments="")
