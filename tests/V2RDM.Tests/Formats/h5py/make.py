"""Writes the files of this folder with h5py: one electron pair in one orbital, stored in many ways."""

from pathlib import Path

import h5py
import numpy as np

FOLDER = Path(__file__).parent
ARRAYS = {"rdm/dm1": [[2]], "rdm/dm2": [[[[2]]]], "problem/h1": [[-3]], "problem/h2": [[[[5]]]]}


def write(name, dtype="<f8", constant=0.5, libver=None, userblock_size=None, **storage):
    file = h5py.File(FOLDER / f"{name}.h5", "w", libver=libver, userblock_size=userblock_size)
    for path, values in ARRAYS.items():
        file.create_dataset(path, data=np.array(values, dtype=dtype), **storage)
    file["problem"].attrs["constant"] = constant
    return file


def with_link(name, link, members=0, libver=None):
    with write(name, libver=libver) as file:
        for k in range(members):
            file[f"rdm/extra{k}"] = file["rdm/dm1"]
        if link is not None:
            del file["rdm/dm1"]
            file["rdm/dm1"] = link


write("big-endian", ">f8", np.array(0.5, ">f8")).close()
write("complex64", ">c8", np.float32(0.5), compression="gzip", shuffle=True, fletcher32=True).close()
write("integers", "<i2", np.int8(-2)).close()
write("user-block", userblock_size=1024).close()
write("lzf", compression="lzf").close()
write("long-double", np.longdouble).close()
with_link("many-members", None, members=12, libver="latest")
with_link("soft-link", h5py.SoftLink("/problem/h1"))
with_link("external-link", h5py.ExternalLink("big-endian.h5", "/rdm/dm1"))
with_link("external-link-among-many", h5py.ExternalLink("big-endian.h5", "/rdm/dm1"), members=12, libver="latest")

with write("external-storage") as file:
    del file["rdm/dm1"]
    file.create_dataset("rdm/dm1", (1, 1), "<f8", external=[("values.bin", 0, 8)])

with write("virtual", libver="latest") as file:
    del file["rdm/dm1"]
    layout = h5py.VirtualLayout((1, 1), "<f8")
    layout[:] = h5py.VirtualSource("user-block.h5", "rdm/dm1", (1, 1))
    file.create_virtual_dataset("rdm/dm1", layout)
