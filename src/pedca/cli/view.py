"""`pedca view`, which writes the replay of a run."""

from dataclasses import replace
from pathlib import Path

from pedca.cli.loading import check_choice, warn
from pedca.errors import problem_at
from pedca.report.replay.frames import replay_of
from pedca.report.replay.page import RAMPS, write_replay_page
from pedca.report.replay.video import KINDS, MOST_FLOORS, write_video
from pedca.store.exports import check_floor
from pedca.store.runs import read_run


def view_command(path: Path, out: Path, colour: str, floor: str | None, shows_smoke: bool = True) -> None:
    if out.suffix.lower() not in (".html", *KINDS):
        raise problem_at(out, None, "the suffix chooses the format: .html (a replay with controls), .mp4 or .gif.")
    check_choice("--colour", colour, ["group", *RAMPS])
    with read_run(path) as run:
        floors, replay = check_floor(run, path, floor), replay_of(run, path)
        if not shows_smoke:
            replay = replace(replay, run=run.drop_vars("smoke", errors="ignore"))
        if out.suffix.lower() in KINDS and floor is None and len(floors) > MOST_FLOORS:
            warn(f"{out}: shows the lowest {MOST_FLOORS} of {len(floors)} floors. Choose another with --floor.")
        (write_video if out.suffix.lower() in KINDS else write_replay_page)(replay, out, colour, floor)
    print(f"{out}: {out.stat().st_size / 1e6:.1f} MB. {replay.note()}".rstrip())
