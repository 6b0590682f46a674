"""Symbols, routes, the automatic layout and exported pictures."""

import os
import random
import subprocess
import sys
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import pytest
from PySide6.QtGui import QImage

from zirconia.bank import ZirconiaError
from zirconia.engine import Flowsheet, load
from zirconia.engine.gallery import example_path, examples
from zirconia.engine.parts import Note
from zirconia.gui.canvas.diagram import Diagram, Readings
from zirconia.gui.canvas.export import diagram_svg, export_diagram
from zirconia.gui.canvas.figures import TextFigure
from zirconia.gui.canvas.geometry import GRID, footprints, heading, segments, upright
from zirconia.gui.canvas.layout import with_positions
from zirconia.gui.canvas.routing import crossings, route_all
from zirconia.units.declaration import Port
from zirconia.units.registry import block_types

DATA = Path(__file__).parents[2] / "data"
REFERENCE = [DATA / "anode-recycle-plant.zflow", DATA / "autothermal-plant.zflow"]


def assert_tidy(plant):
    """No two blocks overlap, and each stream meets its ports squarely and goes round every block."""
    places = footprints(plant)
    paths = route_all(plant, places)
    assert not any(a.box.meets(b.box) for a, b in combinations(places.values(), 2))
    for name, path in paths.items():
        source, target = plant.streams[name].source, plant.streams[name].target
        assert heading(*path[:2]) == places[source.block].pin(source.port).facing
        assert heading(path[-1], path[-2]) == places[target.block].pin(target.port).facing
        for leg in segments(path):
            assert leg.left == leg.right or leg.top == leg.bottom
            assert not any(leg.meets(place.box) for place in places.values()), name
    return paths


def random_plant(rng, size):
    plant = Flowsheet()
    for number in range(size):
        plant.add(f"B{number}", rng.choice(sorted(block_types())))
    pins = [(f"{name}.{pin.port}", pin.inlet) for name, place in footprints(plant).items() for pin in place.pins]
    rng.shuffle(pins)
    for source, target in zip(*([end for end, inlet in pins if inlet == kind] for kind in (False, True)), strict=False):
        if rng.random() < 0.8:
            plant.connect(source, target)
    return plant


def texts(svg):
    return [element.text for element in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


@pytest.mark.parametrize("type", sorted(block_types()))
def test_each_type_has_its_own_symbol_with_every_port_on_a_grid_line(type):
    place = upright(type, frozenset())
    assert place.symbol == type
    assert len({pin.point for pin in place.pins}) == len(place.pins)
    assert all(pin.point[abs(pin.facing[0])] % GRID == 0 for pin in place.pins)


def test_a_new_type_gets_a_plain_box_with_its_declared_ports(hand, monkeypatch):
    outlets = (Port("permeate"), Port("retentate"), Port("drain", optional=True))
    membrane = replace(block_types()["valve"], type="membrane", label="Membrane", category="New", outlets=outlets)
    monkeypatch.setitem(block_types(), "membrane", membrane)
    hand.drop("membrane", (160, 0))
    hand.drag("Membrane.retentate", "Valve.in")
    assert {("Feed.out", "Membrane.in"), ("Membrane.retentate", "Valve.in")} <= hand.ends()
    assert "Membrane" in texts(diagram_svg(hand.plant))


@pytest.mark.parametrize("path", REFERENCE, ids=lambda path: path.stem)
def test_the_automatic_layout_of_a_reference_plant_is_readable(path):
    plant = with_positions(load(path))
    paths = assert_tidy(plant)
    assert sum(map(len, crossings(paths).values())) == 0
    assert sum(len(path) - 2 for path in paths.values()) <= len(paths)
    figures = Diagram(plant, Readings(plant.solve())).figures.values()
    labels = [figure.box for figure in figures if isinstance(figure, TextFigure)]
    drawn = [place.box for place in footprints(plant).values()] + [leg for p in paths.values() for leg in segments(p)]
    assert not any(a.meets(b) for i, a in enumerate(labels) for b in labels[:i] + drawn)


def test_the_layout_does_not_depend_on_the_order_of_the_file():
    plant, other = load(REFERENCE[0]), load(REFERENCE[0])
    other.blocks, other.streams = (dict(reversed(part.items())) for part in (other.blocks, other.streams))
    assert diagram_svg(plant) == diagram_svg(other)


def test_a_block_added_by_a_script_is_placed_clear_of_the_others_which_stay():
    plant = load(example_path("autothermal-plant"))
    plant.add("Extra", "sofc")
    drawn = with_positions(plant)
    assert_tidy(drawn)
    assert {name for name in plant.blocks if plant.blocks[name] != drawn.blocks[name]} == {"Extra"}


@pytest.mark.parametrize("seed", range(25))
def test_any_plant_is_laid_out_and_routed_round_its_blocks(seed):
    rng = random.Random(seed)
    plant = with_positions(random_plant(rng, rng.randint(1, 14)))
    assert_tidy(plant)
    for name, block in plant.blocks.items():
        plant.blocks[name] = replace(block, rotation=rng.choice((0, 90, 180, 270)), flipped=rng.random() < 0.5)
    assert_tidy(plant)


@pytest.mark.parametrize("name", examples())
def test_every_example_is_drawn_tidily(name):
    assert_tidy(with_positions(load(example_path(name))))


def test_bends_that_would_cross_a_block_give_way_to_the_router():
    plant = Flowsheet()
    for name, position in (("A", (0, 0)), ("B", (400, 0)), ("In the way", (200, -100))):
        plant.add(name, "valve", position=position)
    plant.connect("A.out", "B.in", "s")
    plant.streams["s"] = replace(plant.streams["s"], bends=((60, 0), (60, -100), (340, -100), (340, 0)))
    assert assert_tidy(plant)["s"] == ((20, 0), (380, 0))


def test_an_svg_holds_names_and_numbers_as_plain_text(solved_document):
    plant = solved_document.plant.copy()
    plant.rename_block("Burner", '<b>"B"</b>&')
    plant.notes.append(Note("α < β\x01", (0, -300)))
    plant.title = "A & <B>"
    assert {'<b>"B"</b>&', "Stack", "gas", "25 °C", "α < β"} <= set(texts(diagram_svg(plant, plant.solve())))


def test_a_picture_of_a_failed_solve_says_so(hand):
    assert any(text.startswith("Not solved. Mixer") for text in texts(diagram_svg(hand.plant, hand.plant.solve())))


def test_pictures_are_exported_with_no_display(tmp_path):
    script = """
import sys
from zirconia.engine import load
from zirconia.gui.canvas.export import export_diagram
for path in sys.argv[2:]:
    export_diagram(load(sys.argv[1]), path)
"""
    svg, png, pdf = (tmp_path / f"şema.{suffix}" for suffix in ("svg", "PNG", "pdf"))
    bare = {
        key: value for key, value in os.environ.items() if key not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    }
    subprocess.run([sys.executable, "-c", script, REFERENCE[0], svg, png, pdf], env=bare, check=True, timeout=120)
    assert "Stack" in texts(svg.read_bytes())
    assert pdf.read_bytes().startswith(b"%PDF")
    assert b"/Subtype /Image" not in pdf.read_bytes()
    image = QImage(str(png))
    assert image.width() > 3000
    assert round(image.dotsPerMeterX() * 0.0254) == 300
    assert not image.allGray()


def test_an_unknown_extension_or_a_missing_folder_is_refused(tmp_path):
    with pytest.raises(ZirconiaError, match=r"picture format '\.bmp'"):
        export_diagram(Flowsheet(), tmp_path / "plant.bmp")
    with pytest.raises(ZirconiaError, match="cannot be written"):
        export_diagram(Flowsheet(), tmp_path / "missing" / "plant.png")
    assert not list(tmp_path.iterdir())
