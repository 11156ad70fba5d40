"""The messages that pass to and from the engine. docs/python.md describes them."""

import json
import struct
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

VERSION = 3

Array = NDArray[Any]
Message = dict[str, Any]

_LENGTH = struct.Struct("<i")
_REFERENCE = "$array"
_TYPES = {False: "<f8", True: "<c16"}

# The most floating-point numbers that one array of the engine holds.
_LONGEST = 2**31 - 64


def encode(message: Message) -> list[memoryview]:
    """The pieces to write. Each NumPy array within the message is sent in binary."""
    arrays: list[Array] = []

    def attach(value: object) -> object:
        if not isinstance(value, np.ndarray):
            raise TypeError(f"{type(value).__name__} cannot be sent")
        arrays.append(np.asarray(value, _TYPES[bool(np.iscomplexobj(value))], order="C"))
        if arrays[-1].nbytes // 8 > _LONGEST:
            raise InputError("An array is past the limit of 16 GiB; pack it, or use fewer orbitals.")
        return {_REFERENCE: len(arrays) - 1}

    header = json.loads(json.dumps(message, default=attach))
    header["arrays"] = [{"complex": np.iscomplexobj(array), "shape": array.shape} for array in arrays]
    text = json.dumps(header, allow_nan=False).encode()
    return [memoryview(_LENGTH.pack(len(text)) + text), *map(_bytes_of, arrays)]


def write(stream: IO[bytes], pieces: list[memoryview]) -> None:
    for piece in pieces:
        while piece:
            piece = piece[stream.write(piece) :]


def read(stream: IO[bytes]) -> Message:
    """Raises EOFError if the stream ends first."""
    [length] = _LENGTH.unpack(_fill(stream, memoryview(bytearray(_LENGTH.size))))
    text = bytes(_fill(stream, memoryview(bytearray(length))))
    arrays = [np.empty(entry["shape"], _TYPES[entry["complex"]]) for entry in json.loads(text)["arrays"]]
    for array in arrays:
        _fill(stream, _bytes_of(array))
    message: Message = json.loads(
        text, object_hook=lambda part: arrays[part[_REFERENCE]] if _REFERENCE in part else part
    )
    return message


def _bytes_of(array: Array) -> memoryview:
    return array.reshape(-1).view(np.uint8).data


def _fill(stream: Any, buffer: memoryview) -> memoryview:
    rest = buffer
    while rest:
        count = stream.readinto(rest)
        if not count:
            raise EOFError
        rest = rest[count:]
    return buffer
