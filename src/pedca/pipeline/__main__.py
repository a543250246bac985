"""Run one job of the workflow, as `python -m pedca.pipeline JOB ...`. Each job imports only what it needs."""

import argparse
import gc
import sys
import traceback
from contextlib import redirect_stdout
from pathlib import Path

from pedca.errors import InputError
from pedca.pipeline import REFUSED


def _study_job(options: argparse.Namespace) -> None:
    from pedca.studies.design.study import Study
    from pedca.studies.execution.layout import Layout

    job = options.job
    out = options.out
    layout = Layout(Study(options.study, options.job_size, options.results), options.results)
    if job == "ingest_site":
        from pedca.studies.execution.simulate import ingest_site

        ingest_site(layout, out)
    elif job == "simulate" and layout.study.batch(out.stem).kind == "search":
        from pedca.studies.questions.searching import search_case

        search_case(layout, out, options.threads)
    elif job == "simulate":
        from pedca.studies.execution.simulate import simulate_batch

        simulate_batch(layout, out, options.threads)
    elif job == "aggregate":
        from pedca.studies.execution.aggregate import aggregate_study

        layout.answer.unlink(missing_ok=True)  # An earlier answer would be out of date.
        aggregate_study(layout)
        if layout.study.question:
            from pedca.studies.questions.answers import write_answer

            write_answer(layout)
    elif job == "replays":
        from pedca.report.replay.studies import write_replays

        write_replays(layout, out)
    elif job == "judge":
        from pedca.pipeline.judging import judge_study

        judge_study(layout, out)
    else:
        from pedca.pipeline.drawing import draw_study

        draw_study(layout, out)


def _file_job(job: str, inputs: list[Path], out: Path, mirror: bool) -> None:
    if job == "ingest_survey":
        from pedca.survey.table import read_survey, write_survey

        write_survey(read_survey(inputs[0]), out)
    elif job == "train":
        from pedca.survey.accuracy import train_and_score
        from pedca.survey.network_file import write_network

        write_network(*train_and_score(inputs[0], mirror=mirror), out)
    elif job == "fit":
        from pedca.research.papers.hall.fit import fit_unknowns

        fit_unknowns(inputs[0], out)
    elif job == "calibrate":
        from pedca.research.validation.experiments.calibration import calibrate

        calibrate(inputs[0], out)
    elif job == "scorecard":
        from pedca.pipeline.scorecard import write_scorecard

        write_scorecard(inputs, out)
    elif job == "check_bands":
        from pedca.pipeline.scorecard import check_bands

        check_bands(inputs[0], inputs[1], out)
    else:
        from pedca.report.pages.rendering import write_index, write_study_page

        {"page": write_study_page, "index": write_index}[job](inputs, out)


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("job")
    parser.add_argument("inputs", type=Path, nargs="*")
    for option in ("out", "log", "study", "results"):
        parser.add_argument(f"--{option}", type=Path)
    for option in ("threads", "job-size"):
        parser.add_argument(f"--{option}", type=int, default=1)
    parser.add_argument("--mirror", action="store_true")
    options = parser.parse_intermixed_args()
    with options.log.open("w", encoding="utf-8") as log, redirect_stdout(log):
        try:
            if options.study:
                _study_job(options)
            else:
                _file_job(options.job, options.inputs, options.out, options.mirror)
        except InputError as error:
            print(f"{REFUSED}{error}", file=log)
            print(error, file=sys.stderr)
            sys.exit(2)
        except Exception:
            traceback.print_exc(file=log)
            raise


if __name__ == "__main__":
    gc.set_threshold(100_000)  # Otherwise the imports alone set off hundreds of collections.
    main()
    gc.freeze()  # Otherwise exiting would search everything that was imported for garbage.
