import contextlib
import json
import os

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from plants import DATA, solved

from zirconia.bank import ZirconiaError
from zirconia.engine import Flowsheet, load, sweep
from zirconia.engine.flowsheet import from_text
from zirconia.engine.project import project_text

SAMPLE = DATA / "anode-recycle-plant.zflow"
TEXT = SAMPLE.read_text()


def test_saving_is_stable_and_keeps_quantities_as_typed(tmp_path):
    plant, path = load(SAMPLE), tmp_path / "tesis ışığı.zflow"
    plant.set("Gas.pressure", "1,2 bar")
    plant.save(path)
    assert load(path) == plant
    assert load(path).get("Gas.pressure") == "1,2 bar"
    before = path.read_text(encoding="utf-8").splitlines()
    plant.set("Stack.cell_voltage", "720 mV")
    plant.save(path)
    after = path.read_text(encoding="utf-8").splitlines()
    assert sum(old != new for old, new in zip(before, after, strict=True)) == 1


def test_an_unfinished_plant_reopens_as_it_was():
    plant = Flowsheet()
    plant.add("No. 1 <b>", "sofc", position=(0, 0))
    plant.add("Feed", "fluid_point", {"temperature": 300})
    plant.connect("Feed.out", "No. 1 <b>.anode_in")
    assert from_text(project_text(plant)) == plant


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_saved_by_another_editor_is_the_same_plant(tmp_path, encoding):
    text = TEXT.replace("degC", "°C")
    (tmp_path / "plant.zflow").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert load(tmp_path / "plant.zflow") == from_text(text)


@pytest.mark.parametrize(
    ("title", "encoding"),
    [("Yakıt pili", "cp1254"), ("Установка", "cp1251"), ("燃料电池", "gbk"), ("Układ ogniwa", "cp1250")],
)
def test_names_in_another_code_page_are_read_on_its_own_windows_and_refused_elsewhere(
    tmp_path, monkeypatch, title, encoding
):
    path = tmp_path / "plant.zflow"
    path.write_bytes(project_text(Flowsheet(title)).encode(encoding))
    monkeypatch.setattr("locale.getencoding", lambda: "UTF-8")
    with pytest.raises(ZirconiaError, match=r"line 4: .*code page.*Save it as UTF-8"):
        load(path)
    monkeypatch.setattr("locale.getencoding", lambda: encoding.replace("gbk", "cp936"))
    assert load(path).title == title


def test_western_names_are_read_from_their_code_page(tmp_path, monkeypatch):
    monkeypatch.setattr("locale.getencoding", lambda: "UTF-8")
    title = "Größe, création, instalação, 800 °C, 5 m³/h"
    (tmp_path / "plant.zflow").write_bytes(project_text(Flowsheet(title)).encode("cp1252"))
    assert load(tmp_path / "plant.zflow").title == title


def test_letter_case_does_not_matter():
    expected = solved(load(SAMPLE)).summary["net_power"]
    for text in (TEXT.upper(), TEXT.lower()):
        assert solved(from_text(text)).summary["net_power"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 2, "new": 0', "version 2, from a newer Zirconia"),
        ('"zirconia-flowsheet"', '"other"', "not a Zirconia project"),
        ('"title"', '"titel"', "Did you mean 'title'"),
        ('"mixer"', '"mixxer"', "Feed mixer: unknown block type 'mixxer'. Did you mean 'mixer'"),
        ('"heat_loss"', '"heatloss"', "Stack: unknown parameter 'heatloss'. Did you mean 'heat_loss'"),
        ('"CH4"', '"methan"', "Gas: composition: unknown compound.* 'methan'. Did you mean"),
        ('"1 kmol/h"', '"1 kmole/hh"', "Gas: flow: unknown unit"),
        ('"1 kmol/h"', '"-1 kmol/h"', "Gas: flow: it must be at least 0"),
        ('"fraction": 0.65', '"fraction": NaN', "Recycle split.*fraction: nan is not a finite"),
        ('"fraction": 0.65', '"fraction": 65', "at most 1"),
        ('"fraction": 0.65', '"fraction": 0.6, "fraction": 0.7', "appears twice"),
        ('"name": "Air"', '"name": "Gas"', "two blocks are named 'Gas'"),
        ('"name": "air"', '"name": "gas"', "two streams are named 'gas'"),
        ("Feed mixer.in2", "Feed mixer.in1", "Feed mixer.in1 is already used by the stream 'hot gas'"),
        ("Stack.anode_in", "Stack.anode", "Did you mean 'anode_in'"),
        ('"duty": "0 W"', '"duty": "0 W", "outlet_temperature": 900', "Pre-reformer: .* given together"),
        ('"blocks": [', '"blocks": [[', "line 20.*not valid JSON"),
        ('"blocks": [', '"blocks": ' + "[" * 100_000, "nested"),
    ],
    ids=lambda text: text[:24],
)
def test_a_wrong_file_is_refused_with_the_place_and_left_alone(tmp_path, old, new, message):
    path = tmp_path / "plant.zflow"
    path.write_text(TEXT.replace(old, new, 1))
    with pytest.raises(ZirconiaError, match=f"plant.zflow: .*{message}"):
        load(path)
    assert path.read_text() == TEXT.replace(old, new, 1)


def test_a_huge_file_is_refused_unread(tmp_path):
    (tmp_path / "huge.zflow").write_bytes(b" " * 21_000_000)
    with pytest.raises(ZirconiaError, match="20 MB"):
        load(tmp_path / "huge.zflow")


def test_a_full_disk_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "plant.zflow"
    path.write_text(TEXT)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(ZirconiaError, match="No space left"):
        Flowsheet().save(path)
    assert path.read_text() == TEXT
    assert os.listdir(tmp_path) == ["plant.zflow"]


def test_setting_a_parameter_replaces_its_alternative_and_a_bad_one_changes_nothing():
    plant = load(SAMPLE)
    plant.set("stack.temperature", "800 °C")
    plant.set("Gas.composition.ethane", 0.1)
    assert (plant.get("Stack.heat_loss"), plant.get("Gas.composition.C2H6")) == (None, 0.1)
    before = plant.copy()
    with pytest.raises(ZirconiaError, match="Stack: heat_loss"):
        plant.set("Stack.heat_loss", "3 bar")
    assert plant == before


def places(data):
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        yield data, key
        if isinstance(value, dict | list):
            yield from places(value)


LEAVES = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=8) | st.sampled_from(["Gas", "1 K"])
JSON = st.recursive(LEAVES, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=4), inner))


@settings(max_examples=400)
@given(st.integers(0, 10_000), JSON)
def test_any_damage_gives_a_plant_that_saves_or_our_error(number, value):
    data = json.loads((DATA / "format-1.zflow").read_text(encoding="utf-8"))
    spots = list(places(data))
    holder, key = spots[number * 7919 % len(spots)]
    holder[key] = value
    plant = None
    with contextlib.suppress(ZirconiaError):
        plant = from_text(json.dumps(data))
    if plant is not None:
        assert project_text(from_text(project_text(plant))) == project_text(plant)


def test_a_file_of_format_1_opens_whole(tmp_path):
    """Never edit that file: it stands for what users have saved."""
    plant = load(DATA / "format-1.zflow")
    plant.save(tmp_path / "again.zflow")
    before, after = (json.loads(path.read_bytes()) for path in (DATA / "format-1.zflow", tmp_path / "again.zflow"))
    assert after | {"version": 1} == before
    result = solved(plant)
    assert (result.get("Stack.temperature"), result.get("summary.net_power")) == pytest.approx((1073.15, 150e3), 1e-5)
    assert result.get("stream 1.volume_flow") == pytest.approx(1e-3)
    assert [sweep(plant, name).failed for name in ("Seasons", "Losses")] == [0, 0]
