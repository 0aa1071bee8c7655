"""Small STEP assemblies for the tests. Run it to write the gearbox example's model again.

A solid is a stack along z: walls that follow an outline from one height to another, and flat faces between outlines.
"""

import math
from dataclasses import dataclass, field
from pathlib import Path

EXAMPLE = Path(__file__).parents[1] / "src/takeapart/examples/gearbox/gearbox.step"


@dataclass(frozen=True)
class Circle:
    radius: float
    x: float = 0.0
    y: float = 0.0


@dataclass(eq=False)
class Solid:
    """An outline is a Circle, or a tuple of corners that runs anticlockwise."""

    walls: list  # (outline, bottom, top, whether it is a hole's)
    flats: list  # (height, whether it faces up, outline, the outlines of its holes)


@dataclass(eq=False)
class Product:
    name: str
    solids: list = field(default_factory=list)
    placed: list = field(default_factory=list)


@dataclass
class Placed:
    product: Product
    at: tuple = (0, 0, 0)
    name: str = ""
    axis: tuple = (0, 0, 1)  # Where the product's z points. It lies in the y-z plane.


def rectangle(width, depth, cut=0):
    x, y = width / 2, depth / 2
    half = [(x, cut - y), (x, y - cut), (x - cut, y), (cut - x, y)]
    return tuple(dict.fromkeys([*half, *((-a, -b) for a, b in half)]))


def polar(points):
    return tuple((radius * math.cos(turn * math.tau), radius * math.sin(turn * math.tau)) for radius, turn in points)


def hexagon(across_flats):
    return polar((across_flats / math.sqrt(3), corner / 6) for corner in range(6))


def teeth(count, module, phase):
    root, tip = module * (count / 2 - 1.25), module * (count / 2 + 0.9)
    flanks = [(root, -0.26), (tip, -0.09), (tip, 0.09), (root, 0.26)]
    return polar((radius, (tooth + phase + side) / count) for tooth in range(count) for radius, side in flanks)


def size(outline):
    return outline.radius if isinstance(outline, Circle) else max(math.hypot(*corner) for corner in outline)


def stack(bottom, *steps, holes=()):
    """Each step is an outline and the height that it ends at. A hole is a bottom and steps too, and may be blind."""
    top = steps[-1][1]
    walls, flats, ends = [], [], {bottom: [], top: []}
    for is_hole, (start, *own) in [(False, (bottom, *steps)), *((True, hole) for hole in holes)]:
        heights = [start, *(end for _, end in own)]
        walls += [(outline, low, high, is_hole) for (outline, high), low in zip(own, heights, strict=False)]
        for (below, height), (above, _) in zip(own, own[1:], strict=False):  # noqa: RUF007
            inner, outer = sorted((below, above), key=size)
            flats.append((height, (outer == below) != is_hole, outer, [inner]))
        for height, outline, faces_up in [(start, own[0][0], True), (heights[-1], own[-1][0], False)] * is_hole:
            if height in ends:
                ends[height].append(outline)
            else:
                flats.append((height, faces_up, outline, []))
    return Solid(walls, [*flats, (bottom, False, steps[0][0], ends[bottom]), (top, True, steps[-1][0], ends[top])])


def part(name, bottom, *steps, holes=()):
    return Product(name, [stack(bottom, *steps, holes=holes)])


def ring(name, outer, inner, height):
    return part(name, 0, (Circle(outer), height), holes=[(0, (Circle(inner), height))])


def gearbox():
    """One stage of spur gears, in 17 parts. The bolts overlap their tapped holes, as most models have it."""
    outside, inside = rectangle(128, 98, 6), rectangle(104, 74, 16)
    shafts, corners = (-30, 15), [(x, y) for x in (-53, 53) for y in (-38, 38)]
    housing = part("housing", 0, (outside, 50), holes=[(34, (Circle(2.5, *at), 50)) for at in corners])
    body, seats = housing.solids[0], [Circle(13, x) for x in shafts]
    body.flats[-1][3].append(inside)
    body.walls += [(inside, 12, 50, True), *((seat, 4, 12, True) for seat in seats)]
    body.flats += [(12, True, inside, seats), *((4, True, seat, []) for seat in seats)]
    openings = [inside, *(Circle(3.3, *at) for at in corners)]
    gasket = part("gasket", 0, (outside, 1), holes=[(0, (opening, 1)) for opening in openings])
    bores = [(0, (Circle(13, x), 8), (Circle(8, x), 10), (Circle(11, x), 15)) for x in shafts]
    cover = part("cover", 0, (outside, 15), holes=[*bores, *((0, (opening, 15)) for opening in openings[1:])])
    bolt = part("M6 bolt", -28, (Circle(3), 0), (hexagon(10), 4))
    bearing, seal = ring("bearing", 13, 6, 8), ring("seal", 11, 6, 5)

    def shaft_unit(side, end, gear, outline):
        shaft = part(f"{side} shaft", 5, (Circle(6), 12), (Circle(8), 22), (Circle(7), 51), (Circle(6), end))
        wheel = part(gear, 0, (outline, 16), holes=[(0, (Circle(7), 16))])
        lower, upper = (Placed(bearing, (0, 0, z), f"{at} {side} bearing") for at, z in (("lower", 4), ("upper", 51)))
        return Product(f"{side} unit", placed=[Placed(shaft), Placed(wheel, (0, 0, 22)), lower, upper])

    placed = [
        Placed(housing),
        Placed(gasket, (0, 0, 50)),
        Placed(cover, (0, 0, 51)),
        *(Placed(bolt, (*at, 66), f"bolt {number}") for number, at in enumerate(corners, 1)),
        *(Placed(seal, (x, 0, 61), f"{side} seal") for side, x in zip(("input", "output"), shafts, strict=True)),
        Placed(shaft_unit("input", 86, "pinion", teeth(10, 3, 0)), (shafts[0], 0, 0)),
        Placed(shaft_unit("output", 96, "gear wheel", teeth(20, 3, 0.5)), (shafts[1], 0, 0)),
    ]
    return Product("gearbox", placed=placed)


def write(product, path, inches=False, split=False):
    """With `split`, each product that is placed gets a file of its own, beside this one."""
    file = _File(inches, split)
    file.product(product, is_top=True)
    header = f"FILE_DESCRIPTION((''),'2;1');\nFILE_NAME('{path.name}','',(''),(''),'','','');\n"
    header += "FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\n"
    data = "".join(f"#{number}={line};\n" for number, line in enumerate(file.lines, 1))
    text = f"ISO-10303-21;\nHEADER;\n{header}ENDSEC;\nDATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n"
    path.write_text(text, "utf-8", newline="\n")
    for inner in {placed.product for placed in product.placed} if split else ():
        write(inner, path.with_name(f"{inner.name}.step"), inches, split)
    return path


def _real(number):
    return f"{round(number, 7) + 0.0:.7f}".rstrip("0")


def _list(entities):
    return f"({','.join(entities)})"


class _File:
    def __init__(self, inches, split):
        self.lines, self.shared, self.products, self.split = [], {}, {}, split
        self.mm = 1 / 25.4 if inches else 1
        add = self.add
        unit = add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))")
        if inches:
            inch = add(f"LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),{unit})")
            length = add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)")
            unit = add(f"(CONVERSION_BASED_UNIT('INCH',{inch})LENGTH_UNIT()NAMED_UNIT({length}))")
        angle = add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))")
        solid_angle = add("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())")
        accuracy = add(f"UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-05),{unit},'distance_accuracy_value','')")
        self.space = add(
            f"(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({accuracy}))"
            f"GLOBAL_UNIT_ASSIGNED_CONTEXT(({unit},{angle},{solid_angle}))REPRESENTATION_CONTEXT('',''))"
        )
        self.application = add("APPLICATION_CONTEXT('automotive design')")
        add(f"APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{self.application})")

    def add(self, line):
        self.lines.append(line)
        return f"#{len(self.lines)}"

    def once(self, line, owner=None):
        if (line, owner) not in self.shared:
            self.shared[line, owner] = self.add(line)
        return self.shared[line, owner]

    def point(self, at):
        return self.once(f"CARTESIAN_POINT('',{_list(_real(one * self.mm) for one in at)})")

    def direction(self, way):
        return self.once(f"DIRECTION('',{_list(_real(one / math.hypot(*way)) for one in way)})")

    def frame(self, at, axis=(0, 0, 1), across=(1, 0, 0)):
        return self.once(f"AXIS2_PLACEMENT_3D('',{self.point(at)},{self.direction(axis)},{self.direction(across)})")

    def product(self, product, is_top=False):
        """Its definition and its shape."""
        if product in self.products:
            return self.products[product]
        add, name, is_here = self.add, product.name.replace("'", "''"), is_top or not self.split
        context = self.once(f"PRODUCT_CONTEXT('',{self.application},'mechanical')")
        entity = add(f"PRODUCT('{name}','{name}','',({context}))")
        formation = add(f"PRODUCT_DEFINITION_FORMATION('','',{entity})")
        design = self.once(f"PRODUCT_DEFINITION_CONTEXT('part definition',{self.application},'design')")
        definition = add(f"PRODUCT_DEFINITION('design','',{formation},{design})")
        solids, placed = (product.solids, product.placed) if is_here else ([], [])
        frames = [self.frame(one.at, one.axis) for one in placed]
        items = dict.fromkeys([self.frame((0, 0, 0)), *frames, *map(self.solid, solids)])
        shape = add(f"{'ADVANCED_BREP_' * bool(solids)}SHAPE_REPRESENTATION('',{_list(items)},{self.space})")
        aspect = add(f"PRODUCT_DEFINITION_SHAPE('','',{definition})")
        add(f"SHAPE_DEFINITION_REPRESENTATION({aspect},{shape})")
        if not is_here:
            kind = self.once("DOCUMENT_TYPE('geometry')")
            document = add(f"DOCUMENT_FILE('{name}.step','','',{kind},'',$)")
            add(f"APPLIED_DOCUMENT_REFERENCE({document},'',({definition}))")
        for number, (one, frame) in enumerate(zip(placed, frames, strict=True), 1):
            inner, inner_shape = self.product(one.product)
            use = add(f"NEXT_ASSEMBLY_USAGE_OCCURRENCE('{number}','{one.name}','',{definition},{inner},$)")
            move = add(f"ITEM_DEFINED_TRANSFORMATION('','',{self.frame((0, 0, 0))},{frame})")
            relation = add(
                f"(REPRESENTATION_RELATIONSHIP('','',{inner_shape},{shape})"
                f"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({move})SHAPE_REPRESENTATION_RELATIONSHIP())"
            )
            aspect = add(f"PRODUCT_DEFINITION_SHAPE('','',{use})")
            add(f"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},{aspect})")
        self.products[product] = definition, shape
        return definition, shape

    def solid(self, solid):
        add = self.add

        def vertex(at):
            return self.once(f"VERTEX_POINT('',{self.point(at)})", solid)

        def line(start, end):
            low, high = sorted((start, end))
            vector = self.once(f"VECTOR('',{self.direction([b - a for a, b in zip(low, high, strict=True)])},1.)")
            curve = self.once(f"LINE('',{self.point(low)},{vector})")
            return self.once(f"EDGE_CURVE('',{vertex(low)},{vertex(high)},{curve},.T.)", solid), start == low

        def around(outline, z):
            """Anticlockwise, seen from above."""
            if not isinstance(outline, Circle):
                return [line((*a, z), (*b, z)) for a, b in zip(outline, (*outline[1:], outline[0]), strict=True)]
            start = vertex((outline.x + outline.radius, outline.y, z))
            curve = self.once(f"CIRCLE('',{self.frame((outline.x, outline.y, z))},{_real(outline.radius * self.mm)})")
            return [(self.once(f"EDGE_CURVE('',{start},{start},{curve},.T.)", solid), True)]

        def backwards(edges):
            return [(edge, not forwards) for edge, forwards in reversed(edges)]

        def face(surface, loops, outwards):
            bounds = []
            for edges in loops if outwards else map(backwards, loops):
                oriented = [add(f"ORIENTED_EDGE('',*,*,{edge},.{'FT'[forwards]}.)") for edge, forwards in edges]
                loop = add(f"EDGE_LOOP('',{_list(oriented)})")
                bounds.append(add(f"FACE_BOUND('',{loop},.T.)"))
            return add(f"ADVANCED_FACE('',{_list(bounds)},{add(surface)},.{'FT'[outwards]}.)")

        faces = []
        for outline, low, high, is_hole in solid.walls:
            if isinstance(outline, Circle):
                seam = [line(*((outline.x + outline.radius, outline.y, z) for z in (low, high)))]
                edges = [*around(outline, low), *seam, *backwards(around(outline, high)), *backwards(seam)]
                frame, radius = self.frame((outline.x, outline.y, low)), _real(outline.radius * self.mm)
                faces.append(face(f"CYLINDRICAL_SURFACE('',{frame},{radius})", [edges], not is_hole))
                continue
            for a, b in zip(outline, (*outline[1:], outline[0]), strict=True):
                corners = [(*a, low), (*b, low), (*b, high), (*a, high)]
                edges = [line(corners[k - 1], corners[k]) for k in range(4)]
                frame = self.frame(corners[0], (b[1] - a[1], a[0] - b[0], 0), (0, 0, 1))
                faces.append(face(f"PLANE('',{frame})", [edges], not is_hole))
        for z, faces_up, outline, holes in solid.flats:
            loops = [around(outline, z), *(backwards(around(hole, z)) for hole in holes)]
            faces.append(face(f"PLANE('',{self.frame((0, 0, z))})", loops, faces_up))
        shell = add(f"CLOSED_SHELL('',{_list(faces)})")
        return add(f"MANIFOLD_SOLID_BREP('',{shell})")


if __name__ == "__main__":
    write(gearbox(), EXAMPLE)
