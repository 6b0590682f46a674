"""How the window keeps up with a plant of over 200 blocks.

    python benchmarks/canvas.py

It draws off screen, unless QT_QPA_PLATFORM says otherwise. Times are the GUI thread's own processor time, and then the
clock's, which also counts waiting for the solver's thread and for other programs.
"""

import gc
import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from zirconia.bank.fluid import fluid_of
from zirconia.bank.warmup import warm_up
from zirconia.engine import Flowsheet, load
from zirconia.engine.gallery import example_path
from zirconia.gui.canvas.excerpt import paste
from zirconia.gui.coolprop_import import import_coolprop_without_freezing
from zirconia.gui.report_export import export_report
from zirconia.gui.widgets.tasks import TaskRunner
from zirconia.gui.window import MainWindow

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
Times = list[tuple[float, float]]


def timed(action: Callable[..., object], *arguments: object) -> tuple[float, float]:
    """Milliseconds for an action and the painting that follows it."""
    processor, clock = time.thread_time(), time.perf_counter()
    action(*arguments)
    QApplication.processEvents()
    return 1e3 * (time.thread_time() - processor), 1e3 * (time.perf_counter() - clock)


def report(what: str, times: Times, pick: Callable[[tuple[float, ...]], float] = statistics.median) -> None:
    processor, clock = map(pick, zip(*times, strict=True))
    print(f"{what:<50}{processor:6.0f} ms{clock:6.0f} ms")


def pauses(start: Callable[[], object], busy: Callable[[], bool]) -> Times:
    """Each includes the nap before it, since that is where a worker that holds Python's lock shows."""
    times = [timed(start)]
    while busy():
        times.append(timed(time.sleep, 0.005))
    return times


def drag(window: MainWindow, what: str) -> None:
    canvas = window.workspace.canvas
    viewport, start = canvas.viewport(), canvas.pixel_of(canvas.scene().diagram.places["Stack 6"].box.centre)
    timed(QTest.mousePress, viewport, LEFT, PLAIN, start)
    report(what, [timed(QTest.mouseMove, viewport, start + QPoint(6 + 2 * i, i)) for i in range(60)])
    report("  letting go", [timed(QTest.mouseRelease, viewport, LEFT, PLAIN, start + QPoint(124, 59))])
    window.document.undo_stack.undo()


def main(folder: Path) -> None:
    application, plant = QApplication([]), Flowsheet()
    part = load(example_path("sized-autothermal-plant"))
    for i in range(13):
        paste(plant, part, (i % 4 * 1300, i // 4 * 700))
    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    sys.setswitchinterval(2e-4)  # as the editor does
    import_coolprop_without_freezing()
    warm_up()
    gc.freeze()
    canvas, worker = window.workspace.canvas, TaskRunner()

    def longest(what: str, start: Callable[[], object]) -> None:
        report(what, pauses(start, lambda: window.solving.busy or canvas.laying_out.busy or worker.busy), max)

    print(f"{len(plant.blocks)} blocks, all in view")
    plant.save(folder / "large.zflow")
    longest("Opening and the first solve, longest pause", partial(window.files.open, folder / "large.zflow"))
    drag(window, "Dragging a block, median frame")
    window.solving.solve(cold=True)
    drag(window, "The same during a solve")
    pauses(application.processEvents, lambda: window.solving.busy)
    canvas.editor.select_all()
    drag(window, "Dragging all blocks, median frame")
    longest("A solve from cold, longest pause", partial(window.solving.solve, cold=True))
    report_pdf = partial(export_report, window.document.plant, window.document.result, folder / "large.pdf")
    longest("A PDF report, longest pause", partial(worker.start, lambda task: report_pdf()))
    longest("Loading CoolProp, longest pause", partial(worker.start, lambda task: fluid_of("water", "auto")))
    longest("Lay Out Plant, longest pause", canvas.lay_out)
    window.document.undo_stack.setClean()
    window.close()
    application.quit()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["ZIRCONIA_HOME"] = home
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        main(Path(home))
