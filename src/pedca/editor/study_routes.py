"""The requests by which the page picks a file, runs a study and opens its report."""

from flask import Blueprint, Response, abort, request, send_from_directory

from pedca.editor.folder_files import offered_files
from pedca.editor.session import EditorSession, Reply
from pedca.editor.studies import RunningStudy, StudyRequest
from pedca.errors import InputError

# A report holds its own styles and scripts. They may run, but they cannot send requests to the editor.
REPORT_POLICY = (
    "default-src 'self' 'unsafe-inline' data: blob:; connect-src data: blob:; "
    "form-action 'none'; frame-ancestors 'self'"
)


def study_routes(session: EditorSession) -> Blueprint:
    routes = Blueprint("studies", __name__)
    study: RunningStudy | None = None

    @routes.post("/ask/files")
    def files() -> Reply:
        return offered_files(session.file.document)

    @routes.post("/ask/study")
    def progress() -> Reply:
        return {"study": study and study.described()}

    @routes.post("/ask/start-study")
    def start() -> Reply:
        nonlocal study
        asked = StudyRequest.model_validate(request.get_json())
        if errors := [problem["text"] for problem in session.check(None)["problems"] if problem["isError"]]:
            raise InputError(f"Mend the errors first: {errors[0]}")
        with session.lock:
            if study and study.state == "running":
                raise InputError("A study is still running. Stop it first.")
            study = RunningStudy(session.file, asked)
        return progress()

    @routes.post("/ask/stop-study")
    def stop() -> Reply:
        if study:
            study.cancel()
        return progress()

    @routes.get("/study/<path:name>")
    def report(name: str) -> Response:
        response = send_from_directory(study.reports, name) if study and study.state == "done" else abort(404)
        response.headers["Content-Security-Policy"] = REPORT_POLICY
        return response

    return routes
