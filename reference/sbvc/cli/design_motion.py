"""sbvc design motion"""

from argparse import ArgumentParser, Namespace

from sbvc.cli import arguments as shared
from sbvc.cli.designing import add_design_arguments, luma_of, report
from sbvc.cli.messages import Progress
from sbvc.design.exhaustive import check_multiplier
from sbvc.design.motion import Iteration, best, train
from sbvc.design.surfaces import Surfaces, check_size
from sbvc.encoder.codebook_file import to_line
from sbvc.encoder.motion_model import MOTION_CODES, PREDICTORS, STATE_RULES, Scheme
from sbvc.encoder.option_values import references_of
from sbvc.encoder.options import Options
from sbvc.video.files import Outputs, input_name


def add_arguments(parser: ArgumentParser) -> None:
    add_design_arguments(parser, "training clips, Y4M or raw YUV")
    default, said = Scheme(), "default %(default)s"
    parser.add_argument(
        "--refs", type=int, default=10, metavar="M", help=f"pictures in the memory; {said}"
    )
    for option, known, value in (
        ("--motion-prediction", PREDICTORS, default.predictor),
        ("--motion-codes", MOTION_CODES, default.codes),
        ("--finite-state", STATE_RULES, default.finite_state),
    ):
        parser.add_argument(option, choices=known, default=value, help=said)


def run(arguments: Namespace) -> int:
    shared.refuse_shared_stdin(arguments.inputs)
    check_multiplier(arguments.multiplier)
    memory = references_of(Options(refs=arguments.refs))
    scheme = Scheme(arguments.motion_prediction, arguments.motion_codes, arguments.finite_state)
    with Outputs(arguments.inputs) as outputs:
        output, clips, iterations = outputs.open(arguments.output, text=True), {}, []
        for name in arguments.inputs:
            video = shared.open_video(name, arguments)
            check_size(input_name(name), video.format.plane_shapes[0], memory)
            clips[input_name(name)] = list(luma_of(video, arguments))
        surfaces = Surfaces(clips, memory)
        with Progress("iterations", quiet=arguments.quiet) as progress:
            for iteration in train(surfaces, scheme, arguments.multiplier, arguments.epsilon):
                iterations.append(iteration)
                progress.advance()
        kept = best(iterations)
        output.write(to_line(kept.model).encode())
    summary = (
        "R, its entropy H and the cost J are means per 16x16 block; "
        f"the codebook is that of iteration {iterations.index(kept) + 1}"
    )
    report(arguments, list(map(_row, iterations)), summary)
    return 0


def _row(iteration: Iteration) -> dict[str, float]:
    row = {}
    names = {"x": 1, "y": 0, "t": 2} if iteration.model.scheme.codes == "separate" else {"xyt": 0}
    for name, axis in names.items():
        row[f"R({name})"] = (
            iteration.measure.bits[axis] if len(names) > 1 else iteration.measure.rate
        )
        row[f"H({name})"] = iteration.entropies[axis]
    return {**row, "PSNR": iteration.measure.psnr, "J": iteration.cost}
