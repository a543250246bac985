"""A writer of synthetic output of FDS."""

import struct

import numpy as np

SMOKE = "SOOT EXTINCTION COEFFICIENT"


def record(data):
    return struct.pack("<i", len(data)) + data + struct.pack("<i", len(data))


class Run:
    def __init__(self, folder, times=(0, 10, 20)):
        self.path, self.times, self.meshes, self.text = folder / "run.smv", times, [], ""

    def mesh(self, box, cell=0.25, obstructions=()):
        """Add a mesh, and return its number. The obstructions must lie within it."""
        axes = [np.linspace(a, b, round((b - a) / cell) + 1) for a, b in zip(box[::2], box[1::2], strict=True)]
        lines = ["GRID mesh", " " + " ".join(str(len(nodes) - 1) for nodes in axes)]
        for name, nodes in zip("XYZ", axes, strict=True):
            lines += [f"TRN{name}", " 0", *(f" {number} {node:.5f}" for number, node in enumerate(nodes))]
        snapped = [[abs(axes[side // 2] - at).argmin() for side, at in enumerate(each)] for each in obstructions]
        lines += ["OBST", f" {len(snapped)}", *(" " + " ".join(map(str, each)) for each in [*obstructions, *snapped])]
        self.meshes.append(axes)
        self.add("\n".join(lines))
        return len(self.meshes)

    def add(self, text):
        self.text += text + "\n"
        self.path.write_text(self.text)

    def slice(self, mesh, z, field, name=SMOKE, unit="1/m", on_nodes=False, times=None):
        """Add a slice of `field(t, x, y, z)` or of a constant, and return its file. With no z it fills the mesh."""
        axes = self.meshes[mesh - 1]
        at = axes if on_nodes else [np.append(nodes[0], (nodes[1:] + nodes[:-1]) / 2) for nodes in axes]
        layers = np.arange(len(at[2])) if z is None else np.array([abs(at[2] - z).argmin()])
        bounds = (0, len(at[0]) - 1, 0, len(at[1]) - 1, layers[0], layers[-1])
        file = self.path.with_name(f"run_{mesh}_{self.text.count('SLC') + 1}.sf")
        zs, ys, xs = np.meshgrid(at[2][layers], at[1], at[0], indexing="ij")
        with file.open("wb") as stream:
            stream.writelines(record(label.ljust(30)[:30].encode()) for label in (name, "short", unit))
            stream.write(record(struct.pack("<6i", *bounds)))
            for time in self.times if times is None else times:
                values = np.full(xs.shape, field(time, xs, ys, zs) if callable(field) else field, "<f4")
                stream.write(record(struct.pack("<f", time)) + record(values.tobytes()))
        heading = f"{'SLCF' if on_nodes else 'SLCC'} {mesh} # STRUCTURED & {' '.join(map(str, bounds))} ! 1 1 3"
        self.add("\n ".join([heading, file.name, name, "short", unit]))
        return file
