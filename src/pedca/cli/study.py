"""`pedca study`, which runs a study and prints its findings."""

import json
from pathlib import Path

from pedca.cli.loading import warn
from pedca.cli.printing import progress_bar
from pedca.pipeline.launching import launch_study


def study_command(study: Path, cores: int | None, results: Path, reports: Path) -> None:
    with progress_bar() as show:
        dataset = launch_study(study, cores, results, reports, lambda done, jobs: show("jobs", done, jobs))
    contents = json.loads((reports / study.stem / "figures" / "contents.json").read_text(encoding="utf-8"))
    for answer in (answers := contents["answers"]):
        print(f"{answer['label']}: " * (len(answers) > 1) + answer["sentence"], *answer["notes"], sep="\n  ")
    if answers:
        print(f"The answer is in {dataset.with_name('answer.json')}.")
    elif "blocks" in contents:
        print(*contents["conclusions"])
        pdf = reports / study.stem / "report.pdf"
        print(f"The cases are in {dataset.with_name('assessment.json')}, and the PDF is {pdf}.")
    else:
        print(
            *[contents["fire"]["lead"]] if contents.get("fire") else [],
            *contents["headlines"],
            *contents["sentences"],
            sep="\n",
        )
    print(f"The dataset is {dataset}, and the report {reports / study.stem / 'index.html'}.")
    of_answers = [warning[0].lower() + warning[1:] for answer in answers for warning in answer["warnings"]]
    of_runs = [*(contents.get("crush_section") or {}).get("warnings", ()), *contents.get("end_states", ())]
    of_runs = [warning[0].lower() + warning[1:] for warning in of_runs]
    for warning in dict.fromkeys([*of_answers, *of_runs, *(warning for warning, _ in contents["warnings"])]):
        warn(warning)
    if contents["unfinished"]:
        stopped = "had people incapacitated, " * bool(contents.get("incapacitated"))
        warn(f"{contents['unfinished']:,} of {contents['runs']:,} runs {stopped}jammed or ran out of time.")
