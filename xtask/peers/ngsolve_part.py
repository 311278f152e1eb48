"""NGSolve: the echo of a Ricker plane wave from one metal polygon. Writes t and each probe's scattered Ez or Hz.

The scene must be plain JSON in SI numbers, with a whole `time` and a body that is neither turned nor moved.

With k = s/c, the scattered field obeys div grad u = k^2 u. On the metal, the total field obeys du/dn = k y u, where y
is the relative surface impedance in TE and its inverse in TM. Elements of high order are graded toward the corners,
and a frame of stretched coordinates absorbs what leaves. A damped Fourier series turns the frequencies into time.
"""

import argparse
import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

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
    corners: np.ndarray
    metal: str
    direction: np.ndarray
    frequency: float
    probes: np.ndarray
    times: np.ndarray


def rectangle(low: Iterable[float], high: Iterable[float]) -> np.ndarray:
    (left, bottom), (right, top) = low, high
    return np.array([(left, bottom), (right, bottom), (right, top), (left, top)])


def read(path: Path) -> Scene:
    scene = json.loads(path.read_text(encoding="utf-8"))
    (body,), grid = scene["bodies"], scene["time"]
    if set(body) != {"shape", "material"} or set(scene["waveform"]["ricker"]) != {"frequency"}:
        raise ValueError("the body may have only a shape and a material, and the pulse only a frequency")
    if "rectangle" in body["shape"]:
        half = np.array(body["shape"]["rectangle"]["size"]) / 2
        corners = rectangle(-half, half)
    else:
        corners = np.array(body["shape"]["polygon"]["vertices"], dtype=float)
    x, y = corners.T
    is_counter_clockwise = x @ np.roll(y, -1) > y @ np.roll(x, -1)
    angle = np.radians(scene["source"]["plane_wave"]["direction_deg"])
    return Scene(
        is_tm=scene["polarization"] == "tm",
        corners=corners if is_counter_clockwise else corners[::-1],
        metal=body["material"],
        direction=np.array([np.cos(angle), np.sin(angle)]),
        frequency=scene["waveform"]["ricker"]["frequency"],
        probes=np.array(scene["probes"], dtype=float),
        times=np.arange(grid["start"], grid["end"] + grid["step"] / 2, grid["step"]),
    )


class Elements:
    """The mesh, and the forms on it with the frequency as a parameter."""

    def __init__(self, scene: Scene, order: int, cell: float, corner_layers: int) -> None:
        self.scene, self.k, self.y = scene, ng.ParameterC(1), ng.ParameterC(1)
        size = cell * LIGHT_SPEED / (TOP_OF_BAND * scene.frequency)
        points = np.vstack([scene.corners, scene.probes])
        low, high, frame = points.min(axis=0) - size / 2, points.max(axis=0) + size / 2, FRAME_CELLS * size

        geometry = SplineGeometry()

        def add_loop(corners: np.ndarray, name: str, inside: int, outside: int, **options: float) -> None:
            ends = [geometry.AppendPoint(x, y, **options) for x, y in corners]
            for start, end in zip(ends, ends[1:] + ends[:1], strict=True):
                geometry.Append(["line", start, end], bc=name, leftdomain=inside, rightdomain=outside)

        add_loop(scene.corners, "metal", 0, 1, hpref=1, maxh=size / 4)
        add_loop(rectangle(low, high), "seam", 1, 2)
        add_loop(rectangle(low - frame, high + frame), "edge", 2, 0)
        geometry.SetMaterial(1, "air")
        geometry.SetMaterial(2, "frame")
        mesh = ng.Mesh(geometry.GenerateMesh(maxh=size, grading=0.8))
        mesh.RefineHP(corner_layers, factor=GRADING)
        self.probes = [mesh(x, y) for x, y in scene.probes]

        def stretch(axis: int) -> ng.CoefficientFunction:
            beyond = ng.Norm((ng.x, ng.y)[axis] - (low + high)[axis] / 2) - (high - low)[axis] / 2
            return 1 + ng.IfPos(beyond, 3 * FRAME_LOSS / frame * (beyond / frame) ** 2, 0) / self.k

        space = ng.H1(mesh, order=order, complex=True, dirichlet="edge")
        (u, v), k, along_x, along_y = space.TnT(), self.k, stretch(0), stretch(1)
        skew = ng.CF((along_y / along_x, 0, 0, along_x / along_y), dims=(2, 2))
        self.form = ng.BilinearForm(space, symmetric=True, condense=True)
        self.form += (ng.grad(u) * ng.grad(v) + k * k * u * v).Compile() * ng.dx("air")
        self.form += (skew * ng.grad(u) * ng.grad(v) + k * k * along_x * along_y * u * v).Compile() * ng.dx("frame")
        self.form += k * self.y * u * v * ng.ds("metal")

        # An edge's normal is to its right, and so points out of the metal.
        direction = ng.CF(tuple(scene.direction))
        incident = ng.exp(-k * (direction * ng.CF((ng.x, ng.y))))
        self.load = ng.LinearForm(space)
        mismatch = k * (direction * ng.specialcf.normal(2) + self.y) * incident
        self.load += -mismatch * v * ng.ds("metal", bonus_intorder=4)
        self.field, self.free = ng.GridFunction(space), space.FreeDofs(coupling=True)
        self.inverse: ng.BaseMatrix | None = None

    def echo(self, s: complex) -> list[complex]:
        """The scattered field at each probe, for an incident wave that is 1 at the origin."""
        conductivity, permeability = METALS[self.scene.metal]
        impedance = np.sqrt(permeability / (1 + conductivity * MU_0 * LIGHT_SPEED**2 / s))
        self.k.Set(s / LIGHT_SPEED)
        self.y.Set(complex(1 / impedance if self.scene.is_tm else impedance))
        self.form.Assemble()
        self.load.Assemble()
        if self.inverse is None:
            self.inverse = self.form.mat.Inverse(self.free, inverse="sparsecholesky")
        else:
            self.inverse.Update()
        # The load lies on edges alone, so the unknowns within the cells follow from those on the edges.
        self.field.vec.data = self.inverse * self.load.vec
        self.field.vec.data += self.form.harmonic_extension * self.field.vec
        return [self.field(probe) for probe in self.probes]


def waveforms(elements: Elements, digits: float) -> np.ndarray:
    """A column for each probe. What the series folds back, and what it leaves out, are about 10^-digits."""
    times, frequency = elements.scene.times, elements.scene.frequency
    period, rate = 1.5 * times[-1], np.pi * frequency
    damping = digits * np.log(10) / period
    s = damping + 2j * np.pi / period * np.arange(int(10 * frequency * period))
    ricker = -np.sqrt(np.pi) * s**2 / (2 * rate**3) * np.exp((s / (2 * rate)) ** 2 - np.sqrt(2) * s / frequency)
    # Undoing the damping magnifies what is left out.
    floor = 10**-digits * np.exp(-damping * times[-1]) * abs(ricker).max()
    count = np.flatnonzero(abs(ricker) > floor)[-1] + 1
    terms = np.array([elements.echo(complex(one)) for one in s[:count]]) * ricker[:count, None]
    terms[1:] *= 2
    return (np.exp(times[:, None] * s[:count]) @ terms).real / period


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scene", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--order", type=int, required=True)
    parser.add_argument("--cell", type=float, required=True, help="in wavelengths at the top of the band")
    parser.add_argument("--corner-layers", type=int, required=True)
    parser.add_argument("--digits", type=float, required=True, help="of the inversion to time")
    options = parser.parse_args()
    ng.SetNumThreads(1)
    scene = read(options.scene)
    columns = waveforms(Elements(scene, options.order, options.cell, options.corner_layers), options.digits)
    names = [f"p{number + 1}_{'Ez' if scene.is_tm else 'Hz'}_scattered" for number in range(len(scene.probes))]
    table = np.column_stack([scene.times, columns])
    np.savetxt(options.out, table, delimiter=",", header=",".join(["t_s", *names]), comments="")


if __name__ == "__main__":
    main()
