"""NGSolve: a Ricker plane wave on one thin wall. Writes t and each probe's scattered and total Ez or Hz.

The scene must be plain JSON in SI numbers, with a whole `time`. The wall is a circle, a rectangle, a polygon or a
polyline that is neither turned nor moved.

On each face, with k = s/c and n away from the wall, the total field obeys du/dn = k (own u - across u'), where u' is
that on the other face. The first unknown is the scattered field. In a closed wall the second is the total field, which
so keeps its digits however faint it is. At an open wall the second is the jump, which is added on the wall's left.
"""

import cmath
from typing import Any

import ngsolve as ng
import numpy as np

import ngsolve_common as common
from ngsolve_common import LIGHT_SPEED, METALS, MU_0

ETA_0 = MU_0 * LIGHT_SPEED
# An admittance that stands for an infinite one. Its inverse, and the rounding error that it magnifies, are both small.
RIGID = 1e9
# The domain inside a closed wall, or along the left of an open one.
LEFT = 3


def admittances(scene: common.Scene, s: complex) -> tuple[complex, complex]:
    """`own` and `across`. A slab of admittance y has y coth(gamma t) and y/sinh(gamma t)."""
    material = scene.body["material"]
    if material == "pec":
        return RIGID if scene.is_tm else 0, 0
    if isinstance(material, str):
        material = dict(zip(["conductivity", "permeability"], METALS[material], strict=True))
    if "sheet_resistance" in material:
        ratio = material["sheet_resistance"] / ETA_0
        return (RIGID + 0.25 / ratio, RIGID - 0.25 / ratio) if scene.is_tm else (ratio, ratio)
    displacement = 0 if material.get("model") == "good_conductor" else material.get("permittivity", 1)
    root_eps = cmath.sqrt(displacement + material.get("conductivity", 0) * ETA_0 * LIGHT_SPEED / s)
    root_mu = cmath.sqrt(material.get("permeability", 1))
    y = root_eps / root_mu if scene.is_tm else root_mu / root_eps
    depth = s / LIGHT_SPEED * root_eps * root_mu * scene.body["thickness"]
    own = y / cmath.tanh(depth)
    return own, own * 2 * cmath.exp(-depth) / (1 + cmath.exp(-2 * depth))


def mark_left(mesh: Any) -> None:
    """Moves the triangles that touch an open wall from the left to the domain LEFT. Touching a tip does not count."""
    segments = [edge for edge in mesh.Elements1D() if mesh.GetBCName(edge.index - 1) == "wall"]
    ahead = {edge.vertices[0].nr: edge.vertices[1].nr for edge in segments}
    behind = {end: start for start, end in ahead.items()}
    at = {number: complex(*point.p[:2]) for number, point in enumerate(mesh.Points(), 1)}

    def turn(vertex: int, to: complex) -> float:
        return cmath.phase((to - at[vertex]) / (at[ahead[vertex]] - at[vertex])) % (2 * np.pi)

    for triangle in mesh.Elements2D():
        vertices = [vertex.nr for vertex in triangle.vertices]
        middle = sum(at[vertex] for vertex in vertices) / len(vertices)
        sides = {turn(v, middle) < turn(v, at[behind[v]]) for v in vertices if v in ahead and v in behind}
        sides |= {turn(v, middle) < np.pi for v in vertices if ahead.get(v) in vertices}
        if len(sides) > 1:
            raise ValueError("one element touches both faces of the wall; take a smaller --cell")
        if True in sides:
            triangle.index = LEFT


def make_mesh(scene: common.Scene, order: int, cell: float, corner_layers: int) -> tuple[common.Box, ng.Mesh]:
    shape = scene.body["shape"]
    if "circle" in shape:
        radius = shape["circle"]["radius"]
        box = common.Box(scene, common.rectangle([-radius] * 2, [radius] * 2), cell)
        box.geometry.AddCircle((0, 0), radius, leftdomain=LEFT, rightdomain=1, bc="wall")
    elif "polyline" in shape:
        corners = np.array(shape["polyline"]["vertices"], dtype=float)
        box = common.Box(scene, corners, cell)
        box.add_body(corners, "wall", 1, closed=False)
    else:
        corners = common.polygon(shape)
        box = common.Box(scene, corners, cell)
        box.add_body(corners, "wall", LEFT)
    coarse = box.generate()
    if "polyline" in shape:
        coarse.AddRegion("left", dim=2)
        mark_left(coarse)
    coarse.SetMaterial(LEFT, "left")
    mesh = ng.Mesh(coarse)
    if "circle" in shape:
        mesh.Curve(order)
    else:
        mesh.RefineHP(corner_layers, factor=common.GRADING)
    return box, mesh


def jump_space(mesh: ng.Mesh, order: int) -> ng.FESpace:
    """The shape functions of an open wall, less those of its tips."""
    space = ng.H1(mesh, order=order, complex=True)
    active = space.GetDofs(mesh.Boundaries("wall"))
    ends = [vertex.nr for edge in mesh.Boundaries("wall").Elements() for vertex in edge.vertices]
    for tip in (vertex for vertex in ends if ends.count(vertex) == 1):
        active[space.GetDofNrs(ng.NodeId(ng.VERTEX, tip))[0]] = False
    return ng.Compress(space, active)


class Elements:
    """The mesh, and the forms on it with the frequency as a parameter."""

    def __init__(self, scene: common.Scene, order: int, cell: float, corner_layers: int) -> None:
        self.scene, self.is_open = scene, "polyline" in scene.body["shape"]
        self.k, self.own, self.across = k, own, across = [ng.ParameterC(1) for _ in range(3)]
        box, mesh = make_mesh(scene, order, cell, corner_layers)
        self.probes = [mesh(x, y) for x, y in scene.probes]
        self.is_left = [mesh.MaterialCF({"left": 1}, default=0)(probe) > 0 for probe in self.probes]

        def space_on(domains: str) -> ng.FESpace:
            return ng.Compress(ng.H1(mesh, order=order, complex=True, definedon=domains, dirichlet="edge"))

        if self.is_open:
            space = space_on(".*") * jump_space(mesh, order)
        else:
            space = space_on("air|frame") * space_on("left")
        (u, second_u), (v, second_v) = space.TnT()
        incident, rightward = common.plane_wave(scene, k)
        left_u, left_v, left_slope_u, left_slope_v = second_u, second_v, ng.grad(second_u), ng.grad(second_v)
        if self.is_open:
            left_u, left_v = left_u + u, left_v + v
            left_slope_u, left_slope_v = left_slope_u + ng.grad(u), left_slope_v + ng.grad(v)

        self.system = system = common.System(space)
        system.form += (ng.grad(u) * ng.grad(v) + k * k * u * v).Compile() * ng.dx("air")
        system.form += (left_slope_u * left_slope_v + k * k * left_u * left_v).Compile() * ng.dx("left")
        system.form += box.frame_form(k, u, v)
        system.form += k * (own * (u * v + left_u * left_v) - across * (u * left_v + left_u * v)) * ng.ds("wall")
        # What the incident field leaves of the condition, from each face whose unknown is the scattered field.
        mismatch = (own + rightward) * v - across * left_v
        if self.is_open:
            mismatch += (own - rightward) * left_v - across * v
        system.load += -k * incident * mismatch * ng.ds("wall", bonus_intorder=4)

    def fields(self, s: complex) -> list[complex]:
        """The scattered and the total field at each probe, for an incident wave that is 1 at the origin."""
        own, across = admittances(self.scene, s)
        self.k.Set(s / LIGHT_SPEED)
        self.own.Set(complex(own))
        self.across.Set(complex(across))
        self.system.solve()
        (first, second), fields = self.system.field.components, []
        incidents = np.exp(-s / LIGHT_SPEED * (self.scene.probes @ self.scene.direction))
        for probe, is_left, incident in zip(self.probes, self.is_left, incidents, strict=True):
            if is_left and not self.is_open:
                fields += [second(probe) - incident, second(probe)]
            else:
                scattered = first(probe) + (second(probe) if is_left else 0)
                fields += [scattered, scattered + incident]
        return fields


def main() -> None:
    options = common.command_line(__doc__)
    scene = common.read(options.scene, {"shape", "material", "thickness"})
    elements = Elements(scene, options.order, options.cell, options.corner_layers)
    common.write(options.out, scene, ["scattered", "total"], common.waveforms(scene, elements.fields, options.digits))


if __name__ == "__main__":
    main()
