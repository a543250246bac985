from collections.abc import Iterator
from typing import Any

from pedca.report.figures.theme import Plot, Table, verdict_of
from pedca.research.claims.verdicts import Evidence
from pedca.research.validation.rimea.figures import plot_of
from pedca.research.validation.standards.evidence import OWN_TESTS, STANDARDS
from pedca.studies.execution.results import StudyResults


def _row(number: str, names: list[str], tests: dict[str, dict[Any, Any]]) -> list[str]:
    parts = [tests[name] for name in names]
    title, criterion, found = (
        "; ".join(dict.fromkeys(test[key] for test in parts)) for key in ("title", "criterion", "found")
    )
    shared = [name.removeprefix("rimea_") for name in names if name not in OWN_TESTS]
    title += f" (as RiMEA's {' and '.join(shared)})" * bool(shared)
    return [f"{number}. {title}", criterion, found, verdict_of(all(test["passes"] for test in parts))]


def draw(results: StudyResults, evidence: Evidence) -> Iterator[Plot | Table]:
    tests = {test["test"]: test for test in evidence["verdicts"].fillna({"site": ""}).to_dict("records")}
    for standard, numbered in STANDARDS.items():
        rows = [_row(number, names.split(), tests) for number, names in numbered.items()]
        title = f"{standard}: {sum(row[-1] == 'passes' for row in rows)} of {len(rows)} tests pass"
        caption = (
            f"At the pace {tests['door']['pace']}. Figures are means over the seeds. The limits are ours, unless a "
            "row says otherwise. The figures of the tests that RiMEA shares are on its page."
        )
        yield Table(standard.split()[0].lower(), title, caption, ["Test", "Criterion", "Ours", "Verdict"], rows)
    for name in OWN_TESTS:
        yield plot_of(tests[name], tests[name]["title"], evidence)
