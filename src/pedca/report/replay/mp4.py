"""Encode pictures as an MP4 with ffmpeg."""

import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path

from pedca.arrays import Array
from pedca.errors import problem_at
from pedca.files.atomic import whole_file

ENCODER = "libx264"


def _has_encoder(program: str) -> bool:
    try:
        listed = subprocess.run([program, "-encoders"], stdin=subprocess.DEVNULL, capture_output=True, check=False)
    except OSError:
        return False
    return ENCODER.encode() in listed.stdout.split()


def _ffmpeg(out: Path) -> str:
    """Find an ffmpeg with H.264. The system's own is preferred, since it gets its distribution's fixes."""
    if (installed := shutil.which("ffmpeg")) and _has_encoder(installed):
        return installed
    import imageio_ffmpeg

    try:
        return imageio_ffmpeg.get_ffmpeg_exe()
    except RuntimeError as error:
        raise problem_at(out, None, "needs ffmpeg on this kind of machine. Install it, or write a .gif.") from error


def write_mp4(pictures: Iterator[Array], rate: int, out: Path) -> None:
    """Encode the `pictures`, which are RGB bytes and all have the same even width and height."""
    first = next(pictures)
    source = f"-v error -f rawvideo -pix_fmt rgb24 -s {first.shape[1]}x{first.shape[0]} -r {rate} -i -"
    target = f"-c:v {ENCODER} -crf 25 -pix_fmt yuv420p -movflags +faststart -f mp4 -y"
    with whole_file(out) as draft, tempfile.TemporaryFile() as complaints:
        command = [_ffmpeg(out), *source.split(), *target.split(), f"file:{draft}"]
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stderr=complaints)
        with suppress(BrokenPipeError), process:  # If ffmpeg stops reading, its exit code and its message say why.
            assert process.stdin is not None
            for picture in chain([first], pictures):
                process.stdin.write(picture.tobytes())
        if process.wait():
            complaints.seek(0)
            said = complaints.read().decode(errors="replace").strip().partition("\n")[0]
            cause = said.strip() or f"exit code {process.returncode}"
            raise problem_at(out, None, f"cannot be written, since ffmpeg failed: {cause}")
