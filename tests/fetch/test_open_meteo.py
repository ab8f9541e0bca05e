"""Against a stand-in on loopback that answers as Open-Meteo's documentation says."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlparse

import numpy as np
import pytest
from typer.testing import CliRunner

import mcrisk
from mcrisk.cli import app
from mcrisk.fetch import open_meteo


def archive(query):
    """9 m/s at 100 m and 6 at 10 m; but in km/h unless asked otherwise."""
    end = np.datetime64(query["end_date"]) + 1
    times = np.arange(query["start_date"], end, 60, dtype="M8[m]").astype(str).tolist()
    unit, factor = ("m/s", 1) if query.get("wind_speed_unit") == "ms" else ("km/h", 3.6)
    speeds = {name: factor * (9 if "100m" in name else 6) for name in query["hourly"].split(",")}
    return {
        "latitude": 64.0,
        "longitude": 9.25,
        "utc_offset_seconds": 0,
        "hourly_units": {"time": "iso8601"} | dict.fromkeys(speeds, unit),
        "hourly": {"time": times} | {name: [speed] * len(times) for name, speed in speeds.items()},
    }


def refusal(status, reason):
    return lambda _query: (status, json.dumps({"error": True, "reason": reason}))


def answer(query):
    return 200, json.dumps(archive(query))


class StandIn(BaseHTTPRequestHandler):
    def do_GET(self):
        query = dict(parse_qsl(urlparse(self.path).query))
        self.server.asked.append(query)
        status, body = (self.server.script.pop(0) if self.server.script else answer)(query)
        self.send_response(status)
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def service(monkeypatch, tmp_path):
    server = HTTPServer(("127.0.0.1", 0), StandIn)
    server.script, server.asked, server.waits = [], [], []
    address = f"http://127.0.0.1:{server.server_port}"
    monkeypatch.setattr(open_meteo, "FREE_URL", f"{address}/free")
    monkeypatch.setattr(open_meteo, "CUSTOMER_URL", f"{address}/paid")
    monkeypatch.setattr(open_meteo.time, "sleep", server.waits.append)
    monkeypatch.delenv(open_meteo.KEY_VARIABLE, raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    server.out = tmp_path / "wind.csv"
    server.fetch = lambda *more, at="63.94,9.13": CliRunner().invoke(
        app, ["fetch-wind", "--at", at, "--years", "2019-2021", "--out", str(server.out), *more]
    )
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    yield server
    server.shutdown()
    server.server_close()


def test_a_download_is_a_record_that_a_study_can_read(service):
    done = service.fetch()
    assert done.exit_code == 0
    assert "non-commercial" in done.stderr
    found = mcrisk.inspect(service.out, "wind", height_m=100).summary()
    assert (found["mean"], found["hours"], found["complete_years"]) == (9, 3 * 8760 + 24, 3)
    assert found["shear_exponent"] == pytest.approx(np.log10(9 / 6))
    assert {(query["models"], query["cell_selection"]) for query in service.asked} == {
        ("era5", "nearest")
    }
    assert "CC BY 4.0" in service.out.read_text().splitlines()[0]
    assert list(service.out.parent.iterdir()) == [service.out]
    assert service.waits == [3, 3]


def test_passing_trouble_is_waited_out(service):
    minutely = refusal(429, "Minutely API request limit exceeded. Please try again in one minute.")
    service.script = [refusal(503, "busy"), minutely, lambda query: (200, answer(query)[1][:999])]
    assert service.fetch().exit_code == 0
    assert service.waits[:3] == [2, 61, 30]


def without_december(query):
    reply = archive(query)
    reply["hourly"]["wind_speed_100m"][-744:] = [None] * 744
    return 200, json.dumps(reply)


@pytest.mark.parametrize(
    ("failures", "words"),
    [
        (
            [refusal(429, "Daily API request limit exceeded. Please try again tomorrow.")],
            "tomorrow",
        ),
        ([refusal(400, "Parameter 'start_date' is out of allowed range")], "allowed range"),
        ([refusal(500, "down")] * 4, "answered 500"),
        ([without_december], "lacks wind"),
        ([lambda query: answer(query | {"wind_speed_unit": "kmh"})], "in m/s"),
        ([lambda query: answer(query | {"end_date": "2020-06-30"})], "not the year's hours"),
    ],
)
def test_a_failure_leaves_no_file_and_the_same_command_goes_on(service, failures, words):
    service.script = [answer, *failures]
    done = service.fetch()
    assert (done.exit_code, len(service.asked)) == (1, 1 + len(failures))
    assert words in done.stderr
    assert not service.out.exists()

    service.asked.clear()
    assert service.fetch().exit_code == 0
    assert [query["start_date"] for query in service.asked] == ["2020-01-01", "2021-01-01"]
    assert mcrisk.inspect(service.out, "wind", height_m=10).summary()["complete_years"] == 3


def test_years_of_another_site_are_never_mixed_in(service):
    service.script = [answer, refusal(400, "no")]
    service.fetch()
    service.asked.clear()
    service.fetch(at="-33.9,18.4")
    assert [query["latitude"] for query in service.asked] == ["-33.9"] * 3


def test_the_plan_that_the_archive_needs_is_named(service, monkeypatch):
    monkeypatch.setenv(open_meteo.KEY_VARIABLE, "standard")
    service.script = [refusal(403, "Forbidden")]
    terms, *_, error = service.fetch().stderr.splitlines()
    assert "Professional plan" in terms and "Professional plan" in error


def test_a_file_is_replaced_only_by_force(service):
    service.out.write_text("mine")
    assert (service.fetch().exit_code, service.asked, service.out.read_text()) == (2, [], "mine")
    assert service.fetch("--force").exit_code == 0
    assert service.out.read_text().startswith("# Weather data")


def test_a_key_goes_to_the_paid_service_alone_and_is_never_shown(service, monkeypatch):
    monkeypatch.setenv(open_meteo.KEY_VARIABLE, "s3cret")
    service.script = [refusal(400, "The key s3cret is invalid")]
    assert "s3cret" not in service.fetch().output
    service.fetch("--url", open_meteo.FREE_URL)
    assert [query.get("apikey") for query in service.asked] == ["s3cret", None, None, None]


@pytest.mark.parametrize(
    "arguments",
    [
        ["--at", "91,9"],
        ["--at", "63,9,9,1"],
        ["--years", "1900-2000"],
        ["--years", "2019-2999"],
        ["--years", "2020-2019"],
        ["--years", "soon"],
        ["--source", "era"],
    ],
)
def test_a_bad_request_is_never_sent(service, arguments):
    done = service.fetch(*arguments)
    assert (done.exit_code, service.asked) == (2, [])
    assert arguments[0] in done.stderr


def test_a_file_that_is_there_is_kept(service):
    service.out.write_text("mine")
    assert (service.fetch().exit_code, service.out.read_text()) == (2, "mine")
