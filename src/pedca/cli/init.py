"""`pedca init`, which makes a working copy of the workflow."""

from contextlib import suppress
from pathlib import Path

from pedca.errors import InputError, problem_at
from pedca.files.atomic import whole_file
from pedca.files.template import TEMPLATE_PARTS, template_folder


def _template_files(folder: Path) -> dict[Path, bytes]:
    template = template_folder()
    # A user's project may well have an environment of its own.
    parts = [part for part in TEMPLATE_PARTS if part != "environment.yml" or not (folder / part).exists()]
    paths = [path for part in parts for path in (template / part, *sorted((template / part).rglob("*")))]
    return {
        path.relative_to(template): path.read_bytes()
        for path in paths
        if path.is_file() and "__pycache__" not in path.parts
    }


def write_new_files(folder: Path, files: dict[Path, bytes]) -> None:
    """Write all the files, or none if any would replace something different."""
    if folder.exists() and not folder.is_dir():
        raise problem_at(folder, None, "is a file. Give a folder.")
    for name, content in files.items():
        target = folder / name
        if target.exists() and (not target.is_file() or target.read_bytes() != content):
            cause = "exists, and is not what pedca would write. Move it, or choose another folder."
            raise problem_at(target, None, cause)
    for name, content in files.items():
        if not (folder / name).exists():
            with whole_file(folder / name) as draft:
                draft.write_bytes(content)


def _init_for_plan(folder: Path, plan: Path, unit: str | None, scale: float | None) -> None:
    from pedca.cli.check import prepare_and_plot
    from pedca.cli.loading import check_choice, read_spec
    from pedca.cli.plan_starter import starter_for
    from pedca.files.packed import kind_of_file
    from pedca.quantities import METRES_PER_UNIT
    from pedca.scenario.site.plans import reading_options
    from pedca.site.readers.formats import OPTIONS_BY_SUFFIX, already_read
    from pedca.site.readers.roles import ReadingOptions

    check_choice("--unit", unit, METRES_PER_UNIT)
    if scale is not None and (kind_of_file(plan) not in OPTIONS_BY_SUFFIX["scale"] or not 1e-4 <= scale <= 1000):
        cause = "the metres that one pixel or one unit of the drawing stands for, from 0.0001 to 1000."
        raise InputError(f"--scale is for a PNG or a DXF: {cause}")
    starter = starter_for(plan, ReadingOptions(unit=unit, scale=scale))
    is_working_copy = (folder / "Snakefile").is_file() and (folder / "workflow" / "rules").is_dir()
    write_new_files(folder, starter.files if is_working_copy else _template_files(folder) | starter.files)
    scenario = f"config/scenarios/{starter.name}.yaml"
    print(f"The workflow is in {folder}, and your scenario in {folder / scenario}.")
    picture = folder / f"{starter.name}.png"
    if not picture.exists():
        with suppress(InputError):  # `pedca check` is the next command, and reports what is wrong.
            spec = read_spec(folder / scenario, [])
            # The scenario only spells out what the reader guessed, so it gives the same drawing.
            with already_read(plan, reading_options(spec.settings.site), starter.drawing):
                prepare_and_plot(spec, picture)
        if picture.exists():
            print(f"Look at {picture}, which shows what was understood: is every wall a wall, and every door open?")
    for missing in starter.to_add:
        print(f"First add to it {missing}.")
    print(f"In {folder}, run:")
    print(f"  pedca check {scenario} --plot site.png")
    print(f"  pedca run {scenario}")
    print(f"  snakemake --cores all --configfile config/{starter.name}.yaml")
    print(f"  pedca study config/studies/{starter.name}_assessment.yaml")


def init_command(folder: Path, plan: Path | None = None, unit: str | None = None, scale: float | None = None) -> None:
    if plan is not None:
        return _init_for_plan(folder, plan, unit, scale)
    if unit or scale:
        raise InputError("--unit and --scale describe a plan. Give it with --plan.")
    from pedca.report.assessment.pdf import MISSING_TYPESETTER, can_typeset

    write_new_files(folder, _template_files(folder))
    print(f"The workflow is in {folder}. There, run:")
    print("  snakemake --cores all --configfile config/quick.yaml   # the papers and checks, small")
    print("  snakemake --cores all                                  # every study, at full size")
    if not can_typeset():
        print(f"The second includes an assessment, and {MISSING_TYPESETTER}")
