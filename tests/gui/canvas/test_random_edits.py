"""Five hundred seeded edits with the mouse and keyboard, all undone and redone."""

import random
from collections import Counter

from PySide6.QtCore import Qt

from zirconia.engine import load
from zirconia.engine.flowsheet import from_text
from zirconia.engine.gallery import example_path
from zirconia.gui.document import Document
from zirconia.units.registry import block_types

_COMMANDS = ("Ctrl+R", "Ctrl+Shift+R", "Ctrl+F", "Ctrl+Shift+F", "Left", "Shift+Down", "Ctrl+D", "Ctrl+X", "Ctrl+V")


def try_something(hand, rng):
    diagram = hand.scene.diagram
    anywhere = (rng.randint(-100, 1000), rng.randint(-200, 450))
    if len(diagram.places) < 6:
        hand.drop(rng.choice(sorted(block_types())), anywhere)
        return
    block = rng.choice(sorted(diagram.places))
    ports = [pin.point for name in sorted(diagram.places) for pin in diagram.places[name].pins]
    path = diagram.paths[rng.choice(sorted(diagram.paths))] if diagram.paths else (anywhere, anywhere)
    on_stream = ((path[0][0] + path[1][0]) / 2, (path[0][1] + path[1][1]) / 2)
    crowded = len(diagram.places) + len(hand.plant.notes) > 14
    match rng.choice(
        ["drop", "wire", "wire", "move", "bend", "command", "command", "name", "note", "delete", "set", "undo"]
        + ["delete"] * 8 * crowded
    ):
        case "drop":
            hand.drop(rng.choice(sorted(block_types())), rng.choice((anywhere, on_stream)))
        case "wire":
            hand.drag(rng.choice(ports), rng.choice((anywhere, block, block, rng.choice(ports))))
        case "move":
            hand.drag(block, anywhere)
        case "bend":
            hand.drag(on_stream, (on_stream[0] + rng.randint(-60, 60), on_stream[1] + rng.randint(-60, 60)))
        case "command":
            hand.click(block)
            hand.click(rng.choice((anywhere, rng.choice(sorted(diagram.places)))), Qt.KeyboardModifier.ShiftModifier)
            if (keys := rng.choice((*_COMMANDS, "Ctrl+L", "Middle"))) == "Middle":
                hand.view.menus.named[keys].trigger()
            else:
                hand.key(keys)
        case "name":
            hand.click(rng.choice((block, on_stream)))
            hand.key("F2")
            if hand.view.overlay:
                hand.type(rng.choice(("<i>", "a.b", "Stack", " ", f"N {rng.randint(1, 9)}")))
                hand.click(anywhere)
        case "note":
            hand.key("Ctrl+T")
            hand.type("Note")
            hand.key("Return")
        case "delete":
            notes = [(x + 8, y + 8) for x, y in (note.position for note in hand.plant.notes)]
            hand.click(rng.choice((block, block, on_stream, *notes)))
            hand.key("Del")
        case "set" if any(
            parameter.name == "pressure_drop" for parameter in hand.plant.blocks[block].declaration.parameters
        ):
            with hand.document.edit("Set") as plant:
                plant.set(f"{block}.pressure_drop", f"{rng.randint(1, 50)} mbar")
        case "undo":
            hand.document.undo_stack.undo()


def test_undoing_500_random_edits_restores_the_first_file_byte_for_byte(canvas, tmp_path):
    first, last = tmp_path / "first.zflow", tmp_path / "last.zflow"
    load(example_path("anode-recycle-plant")).save(first)
    hand, rng = canvas(Document(load(first))), random.Random(5)
    stack, texts = hand.document.undo_stack, [hand.text()]
    while hand.steps < 500:
        try_something(hand, rng)
        hand.check()
        if hand.steps < len(texts):
            assert hand.text() == texts[hand.steps]
        texts[hand.steps :] = [hand.text()]
    kinds = Counter(stack.text(step).split()[0] for step in range(500))
    assert len(kinds) >= 14, kinds
    assert all(from_text(text).blocks for text in texts[::10])
    for text in reversed(texts[:-1]):
        stack.undo()
        assert hand.text() == text
        hand.check()
    hand.plant.save(last)
    assert last.read_bytes() == first.read_bytes()
    stack.redo()
    assert hand.text() == texts[1]
