"""The editor's web server. It listens on 127.0.0.1, and answers only the page that was given its token."""

import json
import logging
import secrets
import socket
from pathlib import Path
from typing import Annotated, Any

from flask import Blueprint, Flask, Response, abort, request, send_file, send_from_directory
from flask.json.provider import DefaultJSONProvider
from pydantic import BaseModel, ConfigDict, Field, ValidationError
from werkzeug.exceptions import HTTPException
from werkzeug.serving import BaseWSGIServer, make_server

from pedca import limits
from pedca.editor.actions import Action
from pedca.editor.scenario_file import ChangedOnDiskError
from pedca.editor.session import EditorSession, Reply
from pedca.editor.study_routes import study_routes
from pedca.errors import InputError
from pedca.report.pages.rendering import TEMPLATES

HOST, PAGE = "127.0.0.1", Path(__file__).parent / "page"
LARGEST_REQUEST = limits.YAML_BYTES + 1_000_000
MOST_SEEDS = 1000
TYPES = {".js": "text/javascript", ".css": "text/css"}  # The registry on Windows may give other types.
POLICY = "Content-Security-Policy"
HEADERS = {
    POLICY: "default-src 'self'; img-src 'self' data:; base-uri 'self'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class PageRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    floor: str | None = None
    revision: int | None = None
    """This is the revision that the page shows. A change is refused if another page has made one since."""
    action: Action | None = None
    key: tuple[int | str, ...] = ()
    text: str = ""
    seeds: Annotated[int, Field(ge=1, le=MOST_SEEDS)] = 30
    confirmed: bool = False


class StrictJson(DefaultJSONProvider):
    def dumps(self, obj: Any, **kwargs: Any) -> str:
        """Write JSON without NaN and Infinity, which a browser refuses."""
        try:
            return json.dumps(obj, allow_nan=False, separators=(",", ":"))
        except ValueError:
            replacements = {"NaN": None, "Infinity": 1e308, "-Infinity": -1e308}
            return json.dumps(json.loads(json.dumps(obj), parse_constant=replacements.get))


def _change(session: EditorSession, name: str, asked: PageRequest) -> Reply:
    file = session.file
    if asked.revision != file.revision:
        return {"error": "The scenario was changed in another window. This one now shows that."}
    if name == "act" and asked.action:
        return session.act(asked.action, asked.floor, asked.confirmed)
    changes = {
        "text": lambda: session.change_to(asked.text.replace("\r\n", "\n")),
        "undo": file.undo,
        "redo": file.redo,
        "save": lambda: file.save(asked.confirmed),
        "load": file.load_from_disk,
        "draft": lambda: file.settle_draft(asked.confirmed),
    }
    changes.get(name, lambda: abort(404))()
    return {}


def _routes(session: EditorSession) -> Blueprint:
    routes = Blueprint("editor", __name__)

    @routes.get("/editor/page/<path:name>")
    def page_file(name: str) -> Response:
        return send_from_directory(PAGE, name, mimetype=TYPES.get(Path(name).suffix))

    @routes.get("/report/templates/replay_<name>.js")
    def replays_script(name: str) -> Response:
        return send_from_directory(TEMPLATES, f"replay_{name}.js", mimetype=TYPES[".js"])

    @routes.get("/picture")
    def picture() -> Response:
        path = session.picture(request.args.get("floor"))
        return send_file(path.resolve(), "image/png") if path and path.is_file() else abort(404)

    @routes.post("/change/<name>")
    def change(name: str) -> Reply:
        asked = PageRequest.model_validate(request.get_json())
        with session.lock:
            try:
                reply = _change(session, name, asked)
            except InputError as error:
                reply = {"error": str(error), "hasChangedOnDisk": isinstance(error, ChangedOnDiskError)}
        return reply | {"state": session.state(asked.floor)}

    @routes.post("/ask/<name>")
    def ask(name: str) -> Reply:
        asked, runs = PageRequest.model_validate(request.get_json()), session.runs
        answers = {
            "state": lambda: session.state(asked.floor),
            "disk": session.disk,
            "backdrop": lambda: session.backdrop(asked.floor),
            "check": lambda: session.check(asked.floor),
            "form": lambda: session.form(asked.key),
            "run": lambda: session.start_runs(asked.seeds),
            "cancel": runs.cancel,
            "results": session.results,
            "replay": lambda: {"replay": runs.current and runs.current.replay},
            "comparison": lambda: session.comparison(asked.confirmed),
        }
        return answers.get(name, lambda: abort(404))() or {}

    return routes


def editor_app(session: EditorSession, token: str, port: int) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"], app.json = LARGEST_REQUEST, StrictJson(app)
    app.register_blueprint(_routes(session), url_prefix=f"/{token}")
    app.register_blueprint(study_routes(session), url_prefix=f"/{token}")
    hosts = [f"{name}:{port}".removesuffix(":80") for name in (HOST, "localhost")]

    @app.before_request
    def admit() -> None:
        """Refuse requests that are not the page's. Another site can make a browser send them, under any name."""
        host, sent = request.headers.get("Host"), request.path.split("/")[1] or request.args.get("token", "")
        is_ours = host in hosts and request.headers.get("Origin") in (None, f"http://{host}")
        if not (is_ours and secrets.compare_digest(sent.encode(errors="replace"), token.encode())):
            abort(403, "Open the address that `pedca edit` printed.")
        if (request.content_length or 0) > LARGEST_REQUEST:
            abort(413)

    @app.get("/")
    def page() -> str:
        return (PAGE / "index.html").read_text(encoding="utf-8").replace("TOKEN", token)

    @app.after_request
    def with_headers(response: Response) -> Response:
        response.headers.update(HEADERS | {POLICY: response.headers.get(POLICY, HEADERS[POLICY])})
        return response

    @app.errorhandler(InputError)
    def refused(error: InputError) -> Reply:
        return {"error": str(error)}

    @app.errorhandler(ValidationError)
    @app.errorhandler(UnicodeError)
    @app.errorhandler(RecursionError)
    def malformed(error: Exception) -> tuple[Reply, int]:
        return {"error": "The request is malformed."}, 400

    @app.errorhandler(HTTPException)
    def failed(error: HTTPException) -> tuple[Reply, int]:
        return {"error": error.description}, error.code or 500

    return app


def listen(session: EditorSession, port: int) -> tuple[BaseWSGIServer, str]:
    """Return the server, and its address with the token. Port 0 means any free port."""
    logging.getLogger("werkzeug").setLevel(logging.ERROR)  # Each line of its log would hold the token.
    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        raise InputError(f"--port {port}: {error.strerror}. Choose another, or leave it out.") from error
    with listener:
        token, port = secrets.token_urlsafe(24), listener.getsockname()[1]
        server = make_server(HOST, port, editor_app(session, token, port), threaded=True, fd=listener.fileno())
    return server, f"http://{HOST}:{port}/?token={token}"
