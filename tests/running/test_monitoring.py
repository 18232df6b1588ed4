import json
import logging

from prometheus_client.parser import text_string_to_metric_families

from app.core.database import Database
from app.core.logs import JsonFormatter
from tests.support.api import open_operation
from tests.support.databases import sqlite_only
from tests.support.service import ServerProcess


def test_metrics_count_requests_and_describe_operations(http, api):
    api.incident()
    assert http.get("/metrics").status_code == 401

    text = http.get("/metrics", headers={"Authorization": f"Bearer {api.token}"}).text

    samples = [each for family in text_string_to_metric_families(text) for each in family.samples]
    gauges = {each.name: each.value for each in samples if each.labels == {"operation": "flood"}}
    assert gauges["turnout_open_incidents"] == 1
    created = {"method": "POST", "route": "/operations/{slug}/incidents", "status": "201"}
    assert any(each.labels == created and each.value >= 1 for each in samples)


@sqlite_only
def test_the_log_is_json_and_has_no_patient_data(settings):
    with ServerProcess(settings, TURNOUT_LOG_FORMAT="json", TURNOUT_LOG_LEVEL="info") as server:
        api = open_operation(server.http, Database(settings))
        api.patient(tag="zq7secret")
        api.patient(tag="zq7secret", expect=409)
        api.get("journal", q="zq7secret")
    log = server.log.read_text()

    lines = [json.loads(line) for line in log.splitlines() if line.startswith("{")]
    assert [line["status"] for line in lines if "patients" in line.get("route", "")] == [201, 409]
    assert "zq7secret" not in log


def test_a_logged_exception_has_its_place_but_not_its_message():
    try:
        int("zq7secret")
    except ValueError as error:
        record = logging.makeLogRecord({"msg": "Failed", "exc_info": (ValueError, error, None)})
    line = JsonFormatter().format(record)
    assert json.loads(line)["error"] == "ValueError"
    assert __name__.rpartition(".")[2] in line
    assert "zq7secret" not in line
