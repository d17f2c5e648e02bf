"""What a user does on the page."""

import csv
import io
import json

from playwright.sync_api import expect


def awkward(name):
    return f"{name} <img src=boom> &amp; 'é\" 50%/#?\\"


def as_csv(*rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


def paste(page, content):
    if page.locator("#form").is_hidden():
        page.get_by_text("New plan").click()
    page.locator("#pasting").evaluate("details => details.open = true")
    page.fill("#pasted", content if isinstance(content, str) else json.dumps(content))
    page.locator("#pasted").blur()


def drop(page, **files):
    chosen = [
        {"name": f"{name}.csv", "mimeType": "text/csv", "buffer": text.encode()}
        for name, text in files.items()
    ]
    page.set_input_files("#files", chosen)


def solve(page):
    page.click("#solve")
    expect(page.locator("#timeline .axis")).to_be_visible()


def plan(page, content):
    paste(page, content)
    solve(page)


def press(scope, name):
    scope.get_by_role("button", name=name, exact=True).click()


def fill(scope, **values):
    for label, value in values.items():
        scope.get_by_label(label.replace("_", " "), exact=True).fill(str(value))


def replan(page):
    before = page.url
    page.click("#replan")
    page.wait_for_url(lambda url: url != before)
    expect(page.locator("#changes")).to_be_visible()
    expect(page.locator("#pending li")).to_have_count(0)


def shown(page, service, part=""):
    """What the service has stored for the plan on the page."""
    return service.get("/v1" + page.url.split("#")[1] + part).json()


def steps_of(solution):
    return {
        (step["job"], step["skill"]): {**step, "machine": route["machine"]}
        for route in solution["routes"]
        for step in route["steps"]
    }


def bar(page, words):
    return page.locator("#timeline rect", has_text=words)


def middle(locator):
    expect(locator).to_be_visible()
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
