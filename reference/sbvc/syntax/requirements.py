"""The numbered conformance requirements. The specification has their exact wording."""

#: Each requirement in a few words.
REQUIREMENTS = {
    "3-R1": "A packet starts with a sound header.",
    "3-R2": "A packet is complete.",
    "3-R3": "A packet's checksum is right.",
    "3-R4": "A sequence starts with a sequence header and ends with an end packet.",
    "3-R5": "Every I picture, and nothing else, directly follows a sequence header.",
    "3-R6": "The sequence headers of a sequence are identical.",
    "3-R7": "Pictures come in coding order, none missing and none extra.",
    "3-R8": "Buffer, enhancement and digest packets follow the base packet of their picture.",
    "3-R9": "Each picture has the enhancement packet that the sequence header announces.",
    "3-R10": "The end packet names the last anchor.",
    "5-R1": "The sequence holds at least one layer.",
    "5-R2": "The terms of the frame rate and the aspect ratio are in range.",
    "5-R3": "The tags are at most 1023 bytes, none of them a control character.",
    "5-R4": "The magnitudes of a transmitted filter's taps sum to at most 2.",
    "5-R5": "No weight is zero.",
    "5-R6": "A transmitted code table exists, is sent once and is a complete code.",
    "5-R7": "At most 63 B pictures lie between two anchors, and none in filterbank.",
    "5-R8": "Every quantiser is from 1 to 255.",
    "5-R9": "A P picture has no backward prediction.",
    "5-R10": "A codebook has an entry and is a complete code.",
    "5-R11": "Levels have at most 13 bit planes.",
    "5-R12": "A cut drops no more planes than are left.",
    "5-R13": "A digest equals the MD5 of the output picture that it names.",
    "5-R14": "A sequence has only the tools and layers that its profile can have.",
    "5-R15": "Only interlaced video is coded at field rate.",
    "5-R16": "A band split has at most 256 bands, decimated by at most 32.",
    "6-R1": "A payload holds all its syntax elements.",
    "6-R2": "An Exp-Golomb code has at most 31 leading zeros.",
    "6-R3": "Nothing but zero bits up to a byte boundary follows the last syntax element.",
    "6-R4": "The runs of a flag group stay within the group.",
    "6-R5": "The runs of a block stay within the block.",
    "6-R6": "A level of run-level coding is at most 8191.",
    "12-R1": "A picture has at most 8192 x 4352 luma samples.",
    "12-R2": "The reference memory holds at most 50 pictures and 2^27 luma samples.",
    "12-R3": "The declared buffer does not overflow.",
    "14-R1": "Each layer conforms to H.264.",
    "14-R2": "An extension unit's checksum and stop byte are right.",
    "14-R3": "An extension unit holds its elements and nothing more.",
    "14-R4": "A sequence starts with an IDR picture and its header, and ends with an end unit.",
    "14-R5": "Each base picture is followed by a check that fits its slices.",
    "14-R6": "The headers and parameter sets of a sequence agree.",
    "14-R7": "Each layer has its pictures in order, none missing and none extra.",
    "14-R8": "An enhancement picture's units agree, and follow its base picture.",
    "14-R9": "The parameter sets fit the video format.",
    "14-R10": "A digest equals the MD5 of its output picture.",
    "14-R11": "The enhancement layer has CABAC, no weights, and spatial direct prediction.",
    "14-R12": "A list with inter-layer references has at least three entries.",
    "14-R13": "The inter macroblocks of an I slice are 16x16.",
}

_SPEC_FILES = {
    "3": "03-stream.md",
    "5": "05-semantics.md",
    "6": "06-parsing.md",
    "12": "12-limits.md",
    "14": "14-avc.md",
}


def spec_file(requirement: str) -> str:
    """Where a requirement such as "3-R1" is stated."""
    return f"spec/{_SPEC_FILES[requirement.partition('-')[0]]}"
