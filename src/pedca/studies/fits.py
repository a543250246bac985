"""The file that says what to fit, and on what."""

from pathlib import Path

from pedca.errors import suggestion
from pedca.files.digests import code_digest, text_digest
from pedca.files.documents import read_document
from pedca.files.validation import validate
from pedca.models.registry import module_of
from pedca.scenario.reading import Script, check_script
from pedca.studies.schema import FitSettings


def read_fit(path: Path) -> tuple[FitSettings, Script]:
    document = read_document(path)
    settings = validate(FitSettings, document.data, document)
    script = check_script(read_document(path.parent / settings.scenario))
    known = type(script.parameters).model_fields
    for name, ends in settings.unknowns.items():
        if name not in known:
            raise document.problem(
                ("unknowns", name), f'the model has no parameter "{name}". {suggestion(name, known)}'
            )
        for end in ends:
            validate(type(script.parameters), script.parameters.model_dump() | {name: end}, document, ("unknowns",))
    return settings, script


def fit_digest(path: Path) -> str:
    settings, script = read_fit(path)
    code = code_digest("pedca.papers.hall.fit", module_of(script.parameters.name))
    return text_digest(settings.model_dump_json() + script.resolved() + code)
