#!/usr/bin/env python3
"""gprMax 4: transient scattering by a lossy circular cylinder. Writes t and three probes (SI).

Whole domain (gprMax has no symmetry planes in 2D), PML starting 3 cells beyond the probes.
Our (x, y, z) are gprMax's (y, z, x): a contiguous inner loop steps faster.
Plane wave: gprMax's total-field/scattered-field box, with the probes outside it.
Line source: total field minus the analytic incident field (or an empty run).
Models: stock = conducting volume with gprMax's smoothing; rough = smoothing off;
fill = area-weighted conductivity set by hand (TM only). gprMax's surface impedance is left out:
version 4.0.1 refuses it under this plane wave, and beside the line source it is the least accurate.
"""
import argparse
import math
import tempfile
import time
from pathlib import Path

import gprMax as g
import h5py
import numpy as np
from gprMax.solvers import Solver

C, Z0, INF = 299792458.0, 376.730313668, float("inf")
RADIUS, TAU, LINE_X = 0.3, 1e-9, 0.6
FREQ = math.sqrt(2) / (math.pi * TAU)  # gprMax's 'gaussian' of this width; it peaks at 1 / FREQ
PROBES = [(-0.9, 0.0), (0.0, 0.9), (0.9, 0.0)]
CASES = {"plane": (15.0, 3.5e-9, 15e-9), "line": (5.0, 6e-9, 20e-9)}  # sigma, t0, end

p = argparse.ArgumentParser(description=__doc__)
p.add_argument("--pol", choices=["tm", "te"], default="tm")
p.add_argument("--source", choices=list(CASES), default="plane")
p.add_argument("--cell-mm", type=float, required=True)
p.add_argument("--out", required=True)
p.add_argument("--model", choices=["stock", "rough", "fill"], default="stock")
p.add_argument("--incident", choices=["analytic", "empty"], default="analytic")
p.add_argument("--pml-cells", type=int, default=10)
p.add_argument("--precision", choices=["single", "double"], default="single")
a = p.parse_args()
h = a.cell_mm * 1e-3
if a.pol == "te" and (a.source == "line" or a.model == "fill"):
    p.error("the line source and the fill model are TM only")
if abs(RADIUS / h - round(RADIUS / h)) > 1e-6:
    p.error("the cell must divide 300 mm, since gprMax snaps points to the grid")

sigma, t0, end = CASES[a.source]
mid = 0.9 + (3 + a.pml_cells) * h  # gprMax coordinates of the cylinder's axis
# The plane wave starts on the domain's upstream face, so the run starts before t = 0.
t_start = t0 - mid / C - 1 / FREQ if a.source == "plane" else 0.0
field = "Ex" if a.pol == "tm" else "Hx"
corners = [(0, 0)] if a.pol == "tm" else [(0, 0), (-h, 0), (0, -h), (-h, -h)]  # H: cell centres


def at(x, y, z=INF):
    return (z, mid + x, mid + y)


def add_cylinder(scene):
    scene.add(g.Material(er=1, se=sigma, mr=1, sm=0, id="body"))
    scene.add(g.Cylinder(p1=at(0, 0), p2=at(0, 0), r=RADIUS, material_id="body",
                         averaging="y" if a.model == "stock" else "n"))
    if a.model == "fill":
        for k in range(257):
            scene.add(g.Material(er=1, se=sigma * k / 256, mr=1, sm=0, id=f"fill{k}"))
        n, d = round(RADIUS / h) + 2, ((np.arange(32) + 0.5) / 32 - 0.5) * h
        xs, ys = np.mgrid[-n:n + 1, -n:n + 1] * h
        rim = abs(np.hypot(xs, ys) - RADIUS) < h
        for x, y in zip(xs[rim], ys[rim]):
            u, v = sorted((abs(x), abs(y)))
            share = np.clip((np.sqrt(RADIUS**2 - (u + d) ** 2) - v) / h + 0.5, 0, 1).mean()
            scene.add(g.Edge(p1=at(x, y, 0), p2=at(x, y, h), material_id=f"fill{round(256 * share)}"))


def add_source(scene):
    if a.source == "line":
        def current(t):
            return -(t - t0) / TAU * math.exp(0.5 - 0.5 * ((t - t0) / TAU) ** 2)
        scene.add(g.Waveform(wave_type="user", user_func=current, id="wave"))
        scene.add(g.HertzianDipole(polarisation="x", p1=at(LINE_X, 0), waveform_id="wave"))
    else:
        scene.add(g.Waveform(wave_type="gaussian", amp=1 if a.pol == "tm" else Z0, freq=FREQ, id="wave"))
        b = RADIUS + 4 * h
        scene.add(g.DiscretePlaneWaveVector(p1=at(-b, -b), p2=at(b, b), m_vec=(0, 1, 0),
                                            psi=0 if a.pol == "tm" else 90, waveform_id="wave"))


def line_incident(t, x, y):
    u = (np.arange(400) + 0.5) * 0.0125
    z = (t[:, None] - t0 - math.hypot(x - LINE_X, y) / C * np.cosh(u)) / TAU
    return Z0 / (2 * np.pi * C * TAU) * 0.0125 * ((1 - z * z) * np.exp(0.5 - z * z / 2)).sum(axis=1)


def run(with_cylinder):
    scene = g.Scene()
    for item in (g.DomainMode(mode=a.pol.upper()), g.Discretisation(p1=(h, h, h)),
                 g.Domain(p1=(INF, 2 * mid, 2 * mid)), g.TimeWindow(time=end - t_start),
                 g.PMLThickness(thickness=(0, a.pml_cells, a.pml_cells) * 2), g.OMPThreads(n=1)):
        scene.add(item)
    if with_cylinder:
        add_cylinder(scene)
    add_source(scene)
    for i, (x, y) in enumerate(PROBES):
        for j, (dx, dy) in enumerate(corners):
            scene.add(g.Rx(p1=at(x + dx, y + dy), id=f"{i}_{j}", outputs=[field]))
    with tempfile.TemporaryDirectory(dir=Path(a.out).resolve().parent) as tmp:
        g.run(scenes=[scene], outputfile=Path(tmp, "run"), cpu_precision=a.precision,
              log_level=30, hide_progress_bars=True, allow_underresolved=True)
        with h5py.File(Path(tmp, "run.h5")) as f:
            dt, rx = f.attrs["dt"], {r.attrs["Name"]: r[field][:] for r in f["rxs"].values()}
    u = np.column_stack([np.mean([rx[f"{i}_{j}"] for j in range(len(corners))], axis=0, dtype=float)
                         for i in range(3)])
    return t_start + (np.arange(len(u)) - (0 if a.pol == "tm" else 0.5)) * dt, u


def timed_solve(self, iterator, solve=Solver.solve):
    start = time.process_time()
    solve(self, iterator)
    seconds.append(time.process_time() - start)


seconds: list[float] = []
Solver.solve = timed_solve
t, u = run(True)
if a.source == "line" and a.incident == "empty":
    u -= run(False)[1]
elif a.source == "line":
    u -= np.column_stack([line_incident(t, x, y) for x, y in PROBES])
np.savetxt(a.out, np.column_stack([t, u])[(t >= 0) & (t <= end)], delimiter=",",
           header="t,back,side,front", comments="")
print(f"stepping_seconds {seconds[0]:.3f}")
