BufferInfo:
  arguments: (picture, rate, size)
  bases:
  - object
BufferState:
  arguments: (picture, rate, period, size, fullness, room, excess, pictures_left)
  bases:
  - object
  drain: property
Claim:
  arguments: (statement, published, criterion, unit, by_clip, mean, met_on, verdict)
  bases:
  - object
Column:
  arguments: (name, unit='', style='')
  bases:
  - object
  heading: property
  text: (self, cell)
Comparison:
  arguments: (counts, psnr, first_difference, format_differences)
  bases:
  - object
  identical: property
Difference:
  arguments: (picture, plane, x, y, a, b)
  bases:
  - object
InputError:
  bases:
  - SbvcError
  exit_status: 2
Options:
  arguments: (*, profile='subband', preset='paper', qp=None, qp_i=None, qp_b=None,
    bitrate=None, channel=None, rate_control='tm5', buffer=None, roi=None, gop=None,
    bframes=None, refs=None, motion_prediction=None, motion_codes=None, finite_state=None,
    codebook=None, base_share='auto', split='graded', coding=None, two_stage=False,
    overlap=None, search=None, deinterlace=True, filter_bank='optimised', matrices=None,
    bands=None, layers=None, warp=None, md5=False)
  bases:
  - object
Picture: tuple
PictureAnalysis:
  arguments: (buffer, is_intra, shape, samples, deviations, differences, energies,
    weights, usual_quantiser, side_bits, written_bits)
  bases:
  - object
  bits: (self, quantisers)
  level_bits: (self, quantisers)
  macroblock_bits: (self, macroblock, quantiser)
  spread: property
PictureInfo:
  arguments: (number, type, offset, base_size, enhancement_size)
  bases:
  - object
PictureReport:
  arguments: (number, type, bits, base_bits, qp, psnr_y, skipped, buffer_bits=None)
  bases:
  - object
Plot:
  arguments: (name, title, x, y, panels)
  bases:
  - object
RateController:
  bases:
  - ABC
  learn: (self, picture, quantisers, bits)
  quantisers: (self, picture)
  skips: (self, buffer)
Report:
  arguments: (size, bitrate, base_share, psnr_y, pictures)
  bases:
  - object
SbvcError:
  bases:
  - Exception
  exit_status: 1
SbvcWarning:
  bases:
  - UserWarning
SequenceInfo:
  arguments: (profile, format, layers, tools, picture_count, size, base_size, bitrate,
    buffers, pictures)
  bases:
  - object
StreamError:
  arguments: (requirement, problem, bit=None)
  bases:
  - SbvcError
  exit_status: 1
StreamInfo:
  arguments: (size, sequences)
  bases:
  - object
StudyResult:
  arguments: (method, tables, plots, claims, notes=(), figures=<factory>)
  bases:
  - object
Table:
  arguments: (name, title, columns, rows, details=False)
  bases:
  - object
UnsupportedError:
  bases:
  - SbvcError
  exit_status: 3
Video:
  arguments: (format, pictures)
  bases:
  - object
VideoFormat:
  arguments: (width, height, frame_rate=(25, 1), chroma='420jpeg', aspect=(0, 0),
    field_order='progressive', colour_range='unknown', tags=b'')
  bases:
  - object
  halved: (self)
  pictures_per_second: property
  plane_shapes: property
  plane_shifts: property
compare: (a, b)
decode: (stream, layer='full', *, conceal=False)
decode_pictures: (stream, layer='full', *, conceal=False)
encode: (video, output, options=None, *, on_picture=None)
extract: (stream, output, *, layer=None, drop_b=False, temporal_level=None, bitrate=None)
info: (stream)
merge: (base, enhancement, output)
read_channel: (name)
read_codebook: (name)
read_filter_bank: (name)
read_matrices: (name)
read_roi: (name)
read_video: (source, *, size=None, fps=None, pix_fmt=None)
study: (name, clips, *, frames=None, executor=None, on_job=None, **settings)
synthetic_video: (format, count, seed=0)
validate: (stream)
write_video: (destination, video, *, raw=None)
