import math

import numpy as np
import openpyxl
import pytest
from sites import ROOT

from pedca.errors import InputError
from pedca.hazards.fire import Sampling
from pedca.hazards.history import Limits
from pedca.hazards.reading import read_fire

ZONES = ROOT / "tests/data/fire/zones_compartments.csv"


def table(tmp_path, text, name="fire.csv", **limits):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return read_fire(tmp_path / name, Sampling(limits=Limits(**limits)))


def test_cfast_gives_the_layer_at_the_head():
    fire = read_fire(ZONES, Sampling(height=1.75))
    history = fire.history
    assert fire.zones == {"fire room": 0, "corridor": 1, "hall": 2} and fire.span == (0, 295)
    assert history.untenable_at.tolist() == [45, 115, 195]
    assert history.extinction[history.times == 120, 1] == pytest.approx(0.79372 * math.log(10))
    # CFAST's own target is fully clothed, so its heat dose is compared at the temperatures that were read.
    temperatures = (history.heat_rate[:-1, 1] * 60 * 5e7) ** (1 / 3.4)
    assert np.diff(history.times) @ (temperatures**3.61 / 4.1e8 / 60) == pytest.approx(0.11114, rel=0.01)


def test_cfasts_other_tables_and_cut_ones_are_refused(tmp_path):
    with pytest.raises(InputError, match=r'Give "zones_compartments\.csv"'):
        table(tmp_path, "Time,CEILT_1\nSimulation Time,Ceiling\nTime,a\ns,C\n0,20\n", "zones_walls.csv")
    with pytest.raises(InputError, match=r":64: .* It is cut"):
        table(tmp_path, ZONES.read_text()[:-500])


@pytest.mark.parametrize(
    "text",
    [
        "area,time,co,co2,o2\nroom,60,1000,2,15",
        "Area;Time (min);CO (%);CO₂ [ppm];Oxygen (mol/mol)\nroom;1;0,1;20000;0,15",
        "area,time_s,co_ppm,co2,o2\nroom,1 min,0.1 %,2%,15 vol%",
    ],
)
def test_gases_are_read_in_any_unit(tmp_path, text):
    assert table(tmp_path, text, gas_dose=1).history.untenable_at == pytest.approx(60 + 981.64, abs=0.1)


def test_values_hold_from_their_time_on(tmp_path):
    text = "area,time,visibility,Temp (°C)\na,90,,100\na,30,4 m,\nb,60,16,\n"
    fire = table(tmp_path, text, visibility_factor=8)
    assert fire.history.times.tolist() == [0, 30, 60, 90] and fire.quantities == ("extinction", "temperature")
    assert fire.history.extinction.T.tolist() == [[0, 2, 2, 2], [0, 0, 0.5, 0.5]]
    assert fire.history.untenable_at.tolist() == [30, math.inf]
    assert 1 / fire.history.heat_rate[-1, 0] == pytest.approx(475.5, abs=0.1)


def test_a_workbook_is_read_and_a_fraction_is_doubted(tmp_path):
    book = openpyxl.Workbook()
    for row in (["area", "time", "co"], ["a", 0, 0.001]):
        book.active.append(row)
    book.save(tmp_path / "fire.xlsx")
    assert "another unit" in read_fire(tmp_path / "fire.xlsx", Sampling()).warnings[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("area,time,o2\na,0,0.15", ":2: .*from 1 to 25 %"),
        ("area,time,co\na,0,-1", ":2: .*from 0"),
        ("area,time,co\na,60,1\na,1 min,2", ":3: .*line 2"),
        ('area,time,co\na,0,"1,000"', ":2: .*thousands"),
        ("area,time,co\na,0,1 000", ":2: .*a number"),
        ("area,time,temperature (K)\na,0,300", ":1: .*°C"),
        ("area,time,co,visiblity\na,0,1,1", ':1: .*"visibility"'),
        ("area,time,co\na,0,1\nA,9,1", ":3: .*Spell"),
        ("area,co\na,1", ':1: .*"time" is missing'),
        ("area,time\na,1", ":1: .*one or more"),
    ],
)
def test_bad_tables_are_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        table(tmp_path, text)
