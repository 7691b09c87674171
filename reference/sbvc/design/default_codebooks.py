"""Training the motion models that come with the package.

python -m sbvc.design.default_codebooks CLIP... > sbvc/encoder/default_codebooks.jsonl
"""

import sys
from itertools import product

from sbvc.design.motion import best, train
from sbvc.design.surfaces import Surfaces
from sbvc.encoder.codebook_file import to_line
from sbvc.encoder.motion_model import MOTION_CODES, PREDICTORS, STATE_RULES, Scheme
from sbvc.video.io import read_video

MEMORY = 10

if __name__ == "__main__":
    clips = {name: [picture[0] for picture in read_video(name).pictures] for name in sys.argv[1:]}
    surfaces = Surfaces(clips, MEMORY)
    for words in product(PREDICTORS, MOTION_CODES, STATE_RULES):
        sys.stdout.write(to_line(best(train(surfaces, Scheme(*words))).model))
