"""Writes a small valid input for each parser into a folder, after the letter that picks it in parsers.cpp."""

import struct
import sys
from pathlib import Path

PLY = (
    "ply\nformat {} 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n"
    "element face 1\nproperty list uchar int vertex_indices\nend_header\n"
)
DXF = (
    "0 SECTION 2 BLOCKS 0 BLOCK 2 a 10 0 20 0 0 CIRCLE 10 1 20 1 40 2 0 ENDBLK 0 ENDSEC 0 SECTION 2 ENTITIES "
    "0 INSERT 2 a 10 5 20 5 70 2 44 9 0 LWPOLYLINE 90 3 70 1 10 0 20 0 42 0.5 10 1 20 0 10 0 20 1 "
    "0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 10 0 20 0 41 1 10 1 20 2 10 2 20 0 0 LINE 10 2 20 0 11 0 21 0 "
    "0 ELLIPSE 10 0 20 0 11 1 21 0 40 0.5 41 0 42 6.2832 "
    "0 POLYLINE 70 1 0 VERTEX 10 1 20 1 42 1 0 VERTEX 10 3 20 1 0 SEQEND "
    "0 ENDSEC 0 EOF"
)
TIFF_TAGS = {256: 4, 257: 2, 258: 4, 259: 1, 262: 1, 273: 8, 274: 1, 277: 1, 278: 2, 279: 4, 284: 1, 339: 1}
NPY = b"{'descr': '<u2', 'fortran_order': False, 'shape': (2, 2), }\n"

SEEDS = [
    b"ssolid a\nfacet\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid\n",
    b"s" + bytes(80) + struct.pack("<I", 1) + bytes(50),
    b"ov 0 0 0\nv 1 0 0\nv 0 1 0\nf 1/1 2 \\\n-1\n",
    b"p" + PLY.format("ascii").encode() + b"0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n",
    b"p" + PLY.format("binary_big_endian").encode() + bytes(36) + b"\3" + bytes(12),
    b"h" + PLY.format("ascii").encode(),
    b'cbeads\nname;x;y;radius\n"a";1,5;2;3\n',
    b'k[a]\nb = [{ name = \'c\', d = """e""" }]  # f\n@a.b.c.d=[1, 2]',
    b"f0 < t < a ? sin(t)^2 + mod(t, 0.3) : max(ramp(t - 1, 2), exp(-x * t), tan(t) / 3)",
    b"m" + bytes([0, 3, 12, 0, 48, 3, 0, 12, 48, 3, 48, 12]),
    b"lImageJ=1\nimages=4\nchannels=2\nslices=2\nframes=1\n",
    b'l<OME DimensionOrder="XYZCT" SizeC="2" SizeZ="2" SizeT="1"',
    b'l{"shape": [2, 2, 8, 8], "axes": "ZCYX", "truncated": true}',
    b"n\x93NUMPY\1\0" + struct.pack("<H", len(NPY)) + NPY + bytes(8),
    b"bBM" + struct.pack("<6I2H", 70, 0, 54, 40, 2, 2, 1, 24) + bytes(40),
    b"tII*\0"
    + struct.pack("<IIH", 12, 0x12345678, len(TIFF_TAGS))
    + b"".join(struct.pack("<HHII", tag, 3, 1, value) for tag, value in TIFF_TAGS.items())
    + bytes(4),
    b"d" + DXF.replace(" ", "\n").encode(),
]

for number, seed in enumerate(SEEDS):
    (Path(sys.argv[1]) / f"seed-{number}").write_bytes(seed)
