"""The manual's picture of a step. Run this file to draw it again."""

from pathlib import Path

from takeapart import examples
from takeapart.report.step_pictures.meshes import Meshes
from takeapart.report.step_pictures.picture import StepPictures
from takeapart.tables.cad.solids import read_solids

OUTPUT_UNIT = "output shaft", "gear wheel", "lower output bearing", "upper output bearing"
STAYING = "housing", "gasket", "input shaft", "pinion", "lower input bearing", "upper input bearing"


def gearbox_step():
    solids = read_solids(examples.folder("gearbox") / "gearbox.step")
    off, rest = ([k for k, solid in enumerate(solids) if solid.name in names] for names in (OUTPUT_UNIT, STAYING))
    return StepPictures(Meshes([(solid.vertices, solid.triangles) for solid in solids])).draw(off, rest, ["+z"])


if __name__ == "__main__":
    (Path(__file__).parents[1] / "docs" / "pictures" / "step.png").write_bytes(gearbox_step())
