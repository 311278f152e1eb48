"""NGSolve: the echo of a Ricker plane wave from one metal polygon. Writes t and each probe's scattered Ez or Hz.

The scene must be plain JSON in SI numbers, with a whole `time` and a body that is neither turned nor moved.

The unknown is the scattered field. On the metal, the total field obeys du/dn = k y u, where k = s/c, and y is the
relative surface impedance in TE and its inverse in TM.
"""

import ngsolve as ng
import numpy as np

import ngsolve_common as common
from ngsolve_common import LIGHT_SPEED, METALS, MU_0


class Elements:
    """The mesh, and the forms on it with the frequency as a parameter."""

    def __init__(self, scene: common.Scene, order: int, cell: float, corner_layers: int) -> None:
        self.scene, self.k, self.y = scene, ng.ParameterC(1), ng.ParameterC(1)
        corners = common.polygon(scene.body["shape"])
        box = common.Box(scene, corners, cell)
        box.add_body(corners, "metal", 0)
        mesh = ng.Mesh(box.generate())
        mesh.RefineHP(corner_layers, factor=common.GRADING)
        self.probes = [mesh(x, y) for x, y in scene.probes]

        space = ng.H1(mesh, order=order, complex=True, dirichlet="edge")
        (u, v), k = space.TnT(), self.k
        self.system = system = common.System(space)
        system.form += (ng.grad(u) * ng.grad(v) + k * k * u * v).Compile() * ng.dx("air")
        system.form += box.frame_form(k, u, v)
        system.form += k * self.y * u * v * ng.ds("metal")
        incident, outward = common.plane_wave(scene, k)
        system.load += -k * (outward + self.y) * incident * v * ng.ds("metal", bonus_intorder=4)

    def echo(self, s: complex) -> list[complex]:
        """The scattered field at each probe, for an incident wave that is 1 at the origin."""
        conductivity, permeability = METALS[self.scene.body["material"]]
        impedance = np.sqrt(permeability / (1 + conductivity * MU_0 * LIGHT_SPEED**2 / s))
        self.k.Set(s / LIGHT_SPEED)
        self.y.Set(complex(1 / impedance if self.scene.is_tm else impedance))
        self.system.solve()
        return [self.system.field(probe) for probe in self.probes]


def main() -> None:
    options = common.command_line(__doc__)
    scene = common.read(options.scene, {"shape", "material"})
    elements = Elements(scene, options.order, options.cell, options.corner_layers)
    common.write(options.out, scene, ["scattered"], common.waveforms(scene, elements.echo, options.digits))


if __name__ == "__main__":
    main()
