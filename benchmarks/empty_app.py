"""The yardstick for a cache hit."""

from flask import Flask, request

app = Flask(__name__)


@app.post("/v1/solve")
def nothing() -> str:
    request.get_data()
    return ""
