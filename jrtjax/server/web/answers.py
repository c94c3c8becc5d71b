"""Answers as JSON, those to errors among them. An error's body has `error`, a sentence, and may have more."""

import json
from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel
from starlette.exceptions import HTTPException

from jrtjax.problem.errors import JrtjaxError, OutsideServiceError
from jrtjax.problem.messages import MOST_LISTED
from jrtjax.server.days.open_day import Committed
from jrtjax.server.errors import DeskError, NotStored
from jrtjax.server.log import log_failure


class Json(JSONResponse):
    """In ASCII, so that any text that came in can go out again."""

    def render(self, content: Any) -> bytes:
        return json.dumps(content, separators=(",", ":")).encode()


class InputFault(BaseModel):
    row: int | None
    field: str
    cause: str


class Problem(BaseModel):
    error: str
    faults: list[InputFault] = []


class Changed(BaseModel):
    """`changes` say what became of each trip and run that the change touched."""

    revision: int
    summary: str
    changes: list[str] = []


def changed(done: Committed) -> Changed:
    return Changed(revision=done.revision, summary=done.summary, changes=[change.message for change in done.changes])


def problems(**meanings: str) -> dict[int | str, dict[str, Any]]:
    """For a route's description: `problems(_404="No such trip")`."""
    return {int(status[1:]): {"model": Problem, "description": text} for status, text in meanings.items()}


def answer_errors(app: FastAPI) -> None:
    app.exception_handler(JrtjaxError)(_ours)
    app.exception_handler(RequestValidationError)(_malformed)
    app.exception_handler(HTTPException)(_of_the_framework)


async def _ours(request: Request, error: JrtjaxError) -> Json:
    if isinstance(error, NotStored):
        log_failure("a request", error)
    if isinstance(error, DeskError):
        return Json({"error": str(error), **error.details}, error.status)
    return Json({"error": str(error)}, 502 if isinstance(error, OutsideServiceError) else 422)


async def _malformed(request: Request, error: RequestValidationError) -> Json:
    faults = [_fault(entry) for entry in error.errors()[:MOST_LISTED]]
    return Json({"error": "; ".join(f"{fault['field']}: {fault['cause']}" for fault in faults), "faults": faults}, 422)


def _fault(entry: dict[str, Any]) -> dict[str, object]:
    if entry["type"] == "json_invalid" or isinstance(entry.get("input"), bytes):
        return {"row": None, "field": "body", "cause": "it must be valid JSON, sent as application/json"}
    rows = [part + 1 for part in entry["loc"] if isinstance(part, int)]
    names = [part for part in entry["loc"] if isinstance(part, str)]
    cause = entry["msg"].removeprefix("Value error, ")
    return {"row": rows[0] if rows else None, "field": names[-1][:60], "cause": cause}


async def _of_the_framework(request: Request, error: HTTPException) -> Json:
    # It answers 400 only to a body that it cannot decode.
    if error.status_code == 400:
        return await _malformed(request, RequestValidationError([{"type": "json_invalid"}]))
    return Json({"error": error.detail}, error.status_code, error.headers)
