"""`pedca init`."""

from pathlib import Path

from pedca.errors import problem_at
from pedca.files.atomic import whole_file
from pedca.files.template import PARTS, template_folder


def _template_files() -> dict[Path, bytes]:
    template = template_folder()
    paths = [path for part in PARTS for path in (template / part, *sorted((template / part).rglob("*")))]
    return {
        path.relative_to(template): path.read_bytes()
        for path in paths
        if path.is_file() and "__pycache__" not in path.parts
    }


def write_new_files(folder: Path, files: dict[Path, bytes]) -> None:
    """Write all of them, or none if any would replace something different."""
    if folder.exists() and not folder.is_dir():
        raise problem_at(folder, None, "is a file. Give a folder.")
    for name, content in files.items():
        target = folder / name
        if target.exists() and (not target.is_file() or target.read_bytes() != content):
            raise problem_at(
                target, None, "exists, and is not what pedca would write. Move it, or choose another folder."
            )
    for name, content in files.items():
        if not (folder / name).exists():
            with whole_file(folder / name) as draft:
                draft.write_bytes(content)


def init_command(folder: Path) -> None:
    write_new_files(folder, _template_files())
    print(f"The workflow is in {folder}. There, run:")
    print("  snakemake --cores all --configfile config/quick.yaml   # every study, small")
    print("  snakemake --cores all                                  # every study, at full size")
