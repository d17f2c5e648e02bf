import networkx as nx
import pyproj
import pytest

import openshop


def placed(crs):
    roads = nx.Graph(crs=crs)
    roads.add_node("a", x=10, y=50)
    roads.add_edge("a", "a", time=1)
    return openshop.from_networkx(roads, [{"location": "a", "durations": [1]}])


@pytest.mark.parametrize(
    "crs",
    [
        "EPSG:4326",
        "EPSG:4269",
        "OGC:CRS84",
        4258,
        "+init=epsg:4326",
        "+proj=longlat +datum=WGS84",
        {"init": "epsg:4326"},
        "{'init': 'epsg:4326'}",
        pyproj.CRS(4326),
        pyproj.CRS(4269).to_wkt(),
    ],
    ids=lambda crs: str(crs)[:24],
)
def test_a_geographic_crs_gives_degrees(crs):
    instance = placed(crs)
    assert (instance.latlon.tolist(), instance.xy) == ([[50, 10]], None)


@pytest.mark.parametrize(
    "crs",
    ["EPSG:32632", pyproj.CRS(32632).to_wkt(), pyproj.CRS(3857).to_wkt("WKT1_GDAL"), "hall 4326", "{'", None],
    ids=lambda crs: str(crs)[:24],
)
def test_any_other_gives_a_plane(crs):
    instance = placed(crs)
    assert (instance.xy.tolist(), instance.latlon) == ([[10, 50]], None)


def test_grads_from_paris_become_degrees_from_greenwich():
    assert placed("EPSG:4807").latlon[0] == pytest.approx([45, 11.33722917])
