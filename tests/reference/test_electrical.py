from importlib.metadata import version

import pytest

import marigrid

from validation import electrical


def test_worked_examples():
    assert electrical.published_case().missed() == []
    peaks = [electrical.faults_400v()[bus]["peak_ka"] for bus in ("F1", "F2", "F3")]
    assert peaks == pytest.approx([70.86, 69.07, 10.36], abs=0.005)


def test_random_networks_agree_with_pandapower():
    missed = [row.name for row in electrical.pandapower_case(2).missed()]
    # Earlier releases take 0.95 for the least voltage factor at low voltage, where IEC 60909-0:2016 has 0.90.
    is_earlier = tuple(map(int, version("pandapower").split(".")[:2])) < (3, 5)
    assert missed == ["Greatest gap in the least initial current, %"] * is_earlier


@pytest.mark.reference
def test_the_ship_and_the_cigre_feeder(shared_data):
    assert electrical.reference_networks_case().missed() == []


def test_the_port_keeps_its_voltages():
    result = marigrid.run_study(marigrid.load("port-microgrid").updated({"time.days": 7}), "voltages")
    assert 0.95 < result.summary["lowest_voltage_pu"] < 1 < result.summary["highest_voltage_pu"] < 1.05
    assert result.summary["run_loss_kwh"] == pytest.approx(result.summary["loss_kwh"], rel=0.1)
