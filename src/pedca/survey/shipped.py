"""The network that `terrain` uses when a scenario names none."""

from contextlib import suppress
from functools import cache

from pedca.errors import InputError
from pedca.files.cache import cache_folder
from pedca.files.digests import code_digest, file_digest
from pedca.files.template import template_folder
from pedca.models.terrain.network import Network
from pedca.store.networks import read_network, write_network
from pedca.survey.table import read_survey
from pedca.survey.training import train


@cache
def shipped_network() -> Network:
    """Trained on the large synthetic survey at first use, and kept in the cache."""
    path = template_folder() / "data" / "raw" / "survey" / "synthetic_large.csv"
    folder = cache_folder("networks")
    kept = folder / f"{file_digest(path)[:16]}-{code_digest(__name__)}.nc" if folder else None
    if kept:
        with suppress(InputError):
            return read_network(kept)[0]
    survey = read_survey(path)
    network = train(survey[survey.splits == "train"], mirror=True).network
    if kept:
        with suppress(InputError):
            write_network(network, {"synthetic": True}, kept)
    return network
