"""Pack arrays and text so that a page can hold them."""

import base64
import zlib

import numpy as np

from pedca.arrays import Ints


def deflated(data: bytes) -> str:
    return base64.b64encode(zlib.compress(data, 6)).decode()


def packed(values: Ints) -> str:
    """Pack the differences, with the sign in the lowest bit and the bytes in planes, so that they deflate well."""
    steps = np.diff(np.asarray(values, np.int64), prepend=0).astype(np.int32)
    return deflated(((steps << 1) ^ (steps >> 31)).astype("<i4").view(np.uint8).reshape(-1, 4).T.tobytes())
