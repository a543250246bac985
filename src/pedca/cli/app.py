"""The commands and their options."""

import gc
import io
import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from pedca import limits
from pedca.errors import InputError
from pedca.version import __version__

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
survey = typer.Typer(no_args_is_help=True, rich_markup_mode=None)
app.add_typer(survey, name="survey", help="Surveys of what people do on slopes, for the terrain model.")

ScenarioFile = Annotated[Path, Argument(metavar="SCENARIO", help="A scenario's YAML file.")]
RunFile = Annotated[Path, Argument(metavar="RUN.nc", help="A run, from `pedca run --out`.")]
Overrides = Annotated[
    list[str] | None, Option("--set", metavar="KEY=VALUE", help="Change a key, as in groups.0.count=600. Repeatable.")
]
AsJson = Annotated[bool, Option("--json", help="Print one JSON object, and nothing else.")]
Seed = Annotated[int, Option(min=0, max=limits.SEED, metavar="N", help="The random seed.")]
OUT_OF_MEMORY = "There is not enough memory. Choose a larger site.cell or fewer people, or raise `ulimit -v`."


def _print_version(asked: bool) -> None:
    if asked:
        print(f"pedca {__version__}")
        raise typer.Exit


VERSION = Option("--version", callback=_print_version, is_eager=True, help="Print the version.")


@app.callback()
def pedca(version: Annotated[bool, VERSION] = False) -> None:
    """Simulate people on foot with cellular automata."""


@app.command()
def run(
    scenario: ScenarioFile,
    seed: Seed = 0,
    overrides: Overrides = None,
    out: Annotated[Path | None, Option(metavar="RUN.nc", help="Save the run as netCDF.")] = None,
    trajectories: Annotated[bool, Option("--trajectories", help="Save everyone's path in the --out file.")] = False,
    as_json: AsJson = False,
    threads: Annotated[
        int, Option(min=1, max=1024, metavar="N", help="For a large crowd. The result is the same.")
    ] = 1,
) -> None:
    """Run a scenario once."""
    from pedca.cli.run import run_command

    run_command(scenario, seed, overrides or [], out, trajectories, as_json, threads)


@app.command()
def study(
    study_file: Annotated[Path, Argument(metavar="STUDY.yaml", help="A study's YAML file.")],
    cores: Annotated[int | None, Option(min=1, metavar="N", help="Jobs at once. By default, one a core.")] = None,
    results: Annotated[Path, Option(metavar="DIR", help="The folder for the dataset.")] = Path("results"),
    reports: Annotated[Path, Option(metavar="DIR", help="The folder for the report.")] = Path("reports"),
) -> None:
    """Run a study, and write its report. It needs no `init`."""
    from pedca.cli.study import study_command

    study_command(study_file, cores, results, reports)


@app.command()
def verify(
    manifest: Annotated[Path, Argument(metavar="MANIFEST", help="An archived copy of results/manifest.json.")],
    results: Annotated[Path, Option(metavar="DIR", help="The folder of the rerun's datasets.")] = Path("results"),
    reports: Annotated[Path, Option(metavar="DIR", help="The folder of the rerun's report.")] = Path("reports"),
) -> None:
    """Check a rerun against a manifest. Exit with 1 if a claim or a figure moved."""
    from pedca.cli.verify import verify_command

    raise typer.Exit(0 if verify_command(manifest, results, reports) else 1)


@app.command()
def check(
    scenario: ScenarioFile,
    overrides: Overrides = None,
    plot: Annotated[
        Path | None, Option(metavar="SITE.png", help="Draw the site and its smoke as the model sees them.")
    ] = None,
    rooms: Annotated[bool, Option("--rooms", help="List each room's size, head count and longest way out.")] = False,
    rooms_file: Annotated[
        Path | None, Argument(metavar="[ROOMS.csv]", help="With --rooms, also write the list to this file.")
    ] = None,
) -> None:
    """List every problem in a scenario."""
    from pedca.cli.check import check_command

    check_command(scenario, overrides or [], plot, rooms, rooms_file)


@app.command()
def edit(
    scenario: Annotated[Path, Argument(metavar="SCENARIO", help="A scenario, a plan, or the name of a new scenario.")],
    port: Annotated[int, Option(min=0, max=65535, metavar="N", help="On 127.0.0.1. By default, any that is free.")] = 0,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Draw a scenario in the browser, and see its runs at once."""
    from pedca.cli.edit import edit_command

    edit_command(scenario, port, not no_browser)


@app.command()
def export(
    run_file: RunFile,
    out: Annotated[Path, Argument(metavar="OUT", help=".txt (PedPy), .sqlite (JuPedSim) or .csv (a row a person).")],
    floor: Annotated[str | None, Option(metavar="NAME", help="Only this floor of a building.")] = None,
) -> None:
    """Write a run in another tool's format, chosen by the suffix."""
    from pedca.store.exports import export_run

    if (files := export_run(run_file, out, floor)) != [out]:
        print(*files, sep="\n")


@app.command()
def view(
    run_file: RunFile,
    out: Annotated[Path, Argument(metavar="OUT", help=".html (a replay with controls), .mp4 or .gif.")],
    colour: Annotated[str, Option(metavar="BY", help="group, speed or density.")] = "group",
    floor: Annotated[str | None, Option(metavar="NAME", help="Show this floor of a building.")] = None,
    no_smoke: Annotated[bool, Option("--no-smoke", help="Leave out the smoke of the run's fire.")] = False,
) -> None:
    """Watch a run that was saved with --trajectories."""
    from pedca.cli.view import view_command

    view_command(run_file, out, colour, floor, shows_smoke=not no_smoke)


@app.command()
def measure(
    trajectories: Annotated[Path, Argument(metavar="TRAJECTORIES", help="Text with `id frame x y`, .sqlite or .h5.")],
    scenario: ScenarioFile,
    fps: Annotated[float | None, Option(metavar="N", help="Frames a second, if the file does not say.")] = None,
    unit: Annotated[
        str | None, Option(metavar="cm", help="The file's unit, if it does not say and it is not m.")
    ] = None,
    out: Annotated[Path | None, Option(metavar="OUT.nc", help="Save all measures, in the format of a run.")] = None,
    as_json: AsJson = False,
) -> None:
    """Apply a scenario's measures to a recorded crowd."""
    from pedca.cli.measure import measure_command

    measure_command(trajectories, scenario, fps, unit, out, as_json)


@app.command()
def init(
    folder: Annotated[Path, Argument(metavar="DIR", help="Where to put it.")] = Path(),
    plan: Annotated[
        Path | None, Option(metavar="FILE", help="Also write a scenario and a study for this plan.")
    ] = None,
    unit: Annotated[str | None, Option(metavar="mm", help="The plan's unit, if it does not say.")] = None,
    scale: Annotated[float | None, Option(metavar="M", help="Metres a pixel of a PNG, or a unit of a DXF.")] = None,
) -> None:
    """Make a working copy of the workflow, with its config and data."""
    from pedca.cli.init import init_command

    init_command(folder, plan, unit, scale)


@survey.command()
def page(
    out: Annotated[Path, Option(metavar="PAGE.html", help="The page to write.")] = Path("survey.html"),
    questions: Annotated[int, Option(min=1, max=1000, metavar="N", help="For each respondent.")] = 40,
    seed: Seed = 0,
) -> None:
    """Write one offline web page that asks people which way they would step."""
    from pedca.report.pages.survey import write_survey_page

    write_survey_page(out, questions, seed)
    print(f"Open {out} in a browser. It saves a CSV file for `pedca survey train`.")


@survey.command()
def tracks(
    paths: Annotated[Path, Argument(metavar="PATHS", help="GPX or GeoJSON.")],
    elevation: Annotated[Path, Argument(metavar="ELEVATION", help="GeoTIFF or ESRI ASCII.")],
    out: Annotated[Path, Option(metavar="SURVEY.csv", help="The table to write.")] = Path("tracks.csv"),
    cell: Annotated[
        float | None, Option(min=0.05, max=1000, metavar="M", help="A step; by default the grid's cell.")
    ] = None,
    crs: Annotated[str | None, Option(metavar="EPSG:N", help="For a file that does not state its system.")] = None,
) -> None:
    """Turn paths over real ground into a survey."""
    from pedca.cli.survey import tracks_command

    tracks_command(paths, elevation, out, cell, crs)


@survey.command()
def train(
    survey_file: Annotated[Path, Argument(metavar="SURVEY.csv", help="The answers, as CSV or .xlsx.")],
    out: Annotated[Path | None, Option(metavar="NETWORK.nc", help="Save the network, for model.network.")] = None,
    test: Annotated[
        Path | None, Option(metavar="OTHER.csv", help="Score on this survey, and train on all the first.")
    ] = None,
    seed: Seed = 0,
    hidden: Annotated[
        list[int] | None,
        Option(min=1, max=500, metavar="N", help="Units in a hidden layer (12). Repeat for more layers."),
    ] = None,
    mirror: Annotated[
        bool, Option("--mirror", help="Also train on each answer with left and right exchanged.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Train the terrain model's network, and report its accuracy."""
    from pedca.cli.survey import train_command

    train_command(survey_file, test, out, seed, hidden, mirror, as_json)


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # A user's names may not exist in the terminal's encoding.
        sys.stdout.reconfigure(errors="backslashreplace")
    gc.set_threshold(100_000)  # Otherwise the imports alone set off hundreds of collections.
    try:
        app(prog_name="pedca")
    except (InputError, MemoryError) as error:
        print(
            error if isinstance(error, InputError) else OUT_OF_MEMORY,
            *getattr(error, "__notes__", ()),
            sep="\n",
            file=sys.stderr,
        )
        sys.exit(2)
