"""The defaults and limits of the options in the avc profile."""

from numbers import Real

from sbvc.errors import InputError

#: The default comes first.
LAYERS = ("scalable", "single", "simulcast")
DEFAULT_QP = 26
DEFAULT_BFRAMES = 3
DEFAULT_REFS = 3
DEFAULT_WARP = 3.05
MAX_WARP = 10.23
MAX_QP = 51
RANGES = {
    "qp": (0, MAX_QP),
    "qp_i": (0, MAX_QP),
    "qp_b": (0, MAX_QP),
    "refs": (1, 16),
    "bframes": (0, 15),
}
#: The options that no other profile takes, and all that this one takes.
OWN = ("qp_i", "qp_b", "layers", "warp")
HONOURED = (
    *OWN,
    *("profile", "preset", "qp", "bitrate", "gop", "bframes", "refs", "md5"),
    "deinterlace",  # Interlaced video is coded as frames either way.
)


def check_warp(warp: float | None, layers: str) -> None:
    if warp is None:
        return
    if layers != "scalable":
        raise InputError(f"only scalable layers interpolate, so {layers} takes no warp")
    is_in_range = isinstance(warp, Real) and 0 <= warp <= MAX_WARP
    if not is_in_range or abs(100 * warp - round(100 * warp)) > 1e-6:
        raise InputError(f"warp must be a multiple of 0.01 from 0 to {MAX_WARP}, not {warp!r}")


def check_structure(gop: int | None, bframes: int | None, layers: str) -> None:
    """The base layer has the even pictures, and all anchors must be among them."""
    if layers == "single":
        return
    if gop is not None and gop % 2:
        raise InputError(f"two layers need an even gop, not {gop}")
    if bframes and bframes % 2 == 0:
        raise InputError(f"two layers need an odd number of B pictures, or 0, not {bframes}")
