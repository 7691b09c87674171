"""Which code of the reference makes up the decoding path, for `coverage` and `mutants`.

It is `ELSEWHERE` and every function in `FOLDERS` and `EXTENSION` that `OFF_PATH` does not name, so
new code is in by default. A test shows that nothing named there runs in a strict decode of the
vectors.
"""

import ast
from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

import sbvc

FOLDERS = ("bits", "tools", "syntax", "decoder")
#: Functions of other folders that shape the output.
ELSEWHERE = ("video.interlace:weave",)
#: The modules of the avc profile's extension. H.264 itself has witnesses of its own.
EXTENSION = (
    "avc.decoder.profile",
    "avc.decoder.two_layers",
    "avc.syntax.extension",
    "avc.syntax.extension_order",
    "avc.syntax.extension_picture",
    "avc.syntax.extension_reader",
    "avc.syntax.extension_runs",
    "avc.syntax.extension_slices",
    "avc.syntax.extension_stream",
    "avc.syntax.extension_walk",
    "avc.tools.inter_layer",
    "avc.tools.resampling",
)

#: For each reason, patterns of "module:function", without the leading "sbvc.".
OFF_PATH = {
    "writes streams": (
        "bits.writer:*",
        "bits.huffman:HuffmanCode.codewords",
        "bits.packets:pack",
        "bits.packets:repack",
        "syntax.*:write_*",
        "syntax.*:_write_*",
        "syntax.band_levels:classes_of",
        "syntax.band_levels:magnitudes_of",
        "syntax.buffer:buffer_packet",
        "syntax.codebooks:Book.symbols_of",
        "syntax.levels:Significance.numbers_of",
        "syntax.macroblocks:difference_sizes",
        "syntax.mark_groups:_runs",
        "syntax.picture:*_packet",
        "syntax.picture:*_packets",
        "syntax.sequence_header:sequence_packet",
    ),
    "serves the encoder": (
        "avc.tools.resampling:*decimate*",
        "tools.arrays:filter_columns",
        "tools.band_prediction:differences_of",
        "tools.band_split:LatticeBank.*analyse",
        "tools.bit_planes:Levels.cut_at",
        "tools.bit_planes:cut_sizes",
        "tools.dc_prediction:dc_differences",
        "tools.interpolation:InterpolatedPlane.fetch",
        "tools.lattice:_butterfly",
        "tools.lattice:analyse_columns",
    ),
    "reports on streams or rewrites them, without decoding": (
        "avc.syntax.extension_slices:SliceParser.first_header",
        "avc.syntax.extension_stream:strictly",
        "decoder.dumps:*",
        "decoder.layouts:*",
        "decoder.observation:observing",
        "decoder.stages:*",
        "syntax.coding_order:CodingOrder.infer",
        "syntax.elements:SequenceHeader.coded_rate",
        "syntax.elements:SequenceHeader.output_count",
        "syntax.events:strictly",
        "syntax.extract:*",
        "syntax.info:*",
        "syntax.merge:*",
        "syntax.requirements:*",
        "syntax.truncation:*",
        "syntax.walk:*",
        "tools.band_split:split_text",
    ),
    "is the buffer model, which a decoder need not run (12.4)": (
        "syntax.buffer:fullness_after",
        "syntax.buffer:picture_period",
    ),
    "is abstract": (
        "decoder.profile:Profile.enhance",
        "decoder.profile:Reconstruction.reconstruct",
    ),
    "resynchronises or conceals, which is informative (3.7, 11.7, 14.9)": (
        "avc.decoder.two_layers:_Loop.start_again",
        "bits.packets:_Window.drop_foreign",
        "bits.packets:_is_followed",
        "bits.packets:_skip_damage",
        "decoder.*:*.grey",
        "syntax.coding_order:CodingOrder.renumber",
        "syntax.recovery:_is_intra",
        "syntax.recovery:with_headers_restored",
    ),
}


@dataclass(frozen=True)
class Function:
    """A function or method, with all that is nested in it. `name` is its qualified name."""

    module: str
    name: str
    node: ast.FunctionDef

    @property
    def on_path(self) -> bool:
        return is_on_path(self.module, self.name)


def is_on_path(module: str, name: str) -> bool:
    """For example ("sbvc.tools.grid", "Grid.split"). The name "" is a module's top level."""
    package, _, inside = module.partition(".")
    key = f"{inside}:{name.partition('.<locals>')[0]}"
    return (
        package == "sbvc"
        and (inside.partition(".")[0] in FOLDERS or inside in EXTENSION or key in ELSEWHERE)
        and not any(fnmatchcase(key, each) for listed in OFF_PATH.values() for each in listed)
    )


def file_of(module: str) -> Path:
    return Path(sbvc.__file__).parents[1] / f"{module.replace('.', '/')}.py"


def source_files() -> dict[str, Path]:
    """Every module of `FOLDERS`, `ELSEWHERE` and `EXTENSION` by its name, on the path or not."""
    root = Path(sbvc.__file__).parent
    paths = [path for folder in FOLDERS for path in sorted((root / folder).rglob("*.py"))]
    paths += (file_of(f"sbvc.{each.partition(':')[0]}") for each in ELSEWHERE + EXTENSION)
    return {
        ".".join(path.relative_to(root.parent).with_suffix("").parts): path
        for path in paths
        if path.stem != "__init__"
    }


def functions_in(
    module: str, tree: ast.Module | ast.ClassDef, prefix: str = ""
) -> Iterator[Function]:
    """The functions and methods of a parsed module, on the path or not."""
    for node in tree.body:
        if isinstance(node, ast.FunctionDef):
            yield Function(module, prefix + node.name, node)
        elif isinstance(node, ast.ClassDef):
            yield from functions_in(module, node, f"{prefix}{node.name}.")


def functions() -> list[Function]:
    """The decoding path."""
    return [
        function
        for module, path in source_files().items()
        for function in functions_in(module, ast.parse(path.read_bytes()))
        if function.on_path
    ]
