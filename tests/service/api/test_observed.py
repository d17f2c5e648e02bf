from concurrent.futures import ThreadPoolExecutor

import requests
from prometheus_client.parser import text_string_to_metric_families

from tests.servers import until


def metric(service, name, **labels):
    families = text_string_to_metric_families(service.get("/metrics").text)
    samples = [sample for family in families for sample in family.samples if sample.name == name]
    return sum(sample.value for sample in samples if labels.items() <= sample.labels.items())


def test_metrics_add_up_all_of_gunicorns_processes(service):
    def pids():
        return {entry["pid"] for entry in service.log_entries() if entry.get("request_id") == "counted"}

    def ask(_):
        return requests.get(f"{service.url}/healthz", headers={"X-Request-Id": "counted"}, timeout=10)

    before, sent = metric(service, "openshop_requests_total", route="/healthz"), []
    with ThreadPoolExecutor(8) as pool:
        until(lambda: sent.extend(pool.map(ask, range(40))) or len(pids()) == 2)
    assert metric(service, "openshop_requests_total", route="/healthz") == before + len(sent)
    assert (metric(service, "openshop_redis_up"), metric(service, "openshop_workers")) == (1, 1)


def test_a_path_stays_text_in_the_log_and_out_of_the_metrics(service):
    response = service.get('/x%0A{"level":"forged"}', headers={"X-Request-Id": 'not "safe"'})
    request_id = response.headers["X-Request-Id"]
    (entry,) = (entry for entry in service.log_entries() if entry.get("request_id") == request_id)
    assert request_id.isalnum()
    assert (entry["path"], entry["status"], entry["level"]) == ('/x\n{"level":"forged"}', 404, "info")
    assert "forged" not in service.get("/metrics").text
