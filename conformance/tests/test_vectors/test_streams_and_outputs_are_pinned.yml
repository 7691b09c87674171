12-R1-picture-size: c7d0bd9a
12-R2-memory: 692d7484
12-R2-references: 21bb732d
12-R3-changes: 4c7ccca4
12-R3-emptied: d169febe
12-R3-fields: f3951458
12-R3-fraction: 60af9c68
12-R3-order: 4824b4df
14-R1-list: 600ed6c7
14-R1-no-units: 693e9af8
14-R1-slice-cut: 42ff4323
14-R1-wreck: 517036d1
14-R10-md5: 4ed8e40a
14-R11-cavlc: 8f1dcd18
14-R11-direct: 8509dd3f
14-R11-explicit-weights: 1f6e1b0d
14-R11-weights: 1a2d9f28
14-R12-one-entry: ac505e21
14-R12-short-list: 50f40a83
14-R13-split: 74d5276e
14-R2-cut-header: 95f5488f
14-R2-enhancement: 52005ecb
14-R2-header: ea45127b
14-R3-long: 44d4729d
14-R3-magic: 38b76957
14-R3-number: 60edf46e
14-R3-padding: 19b54261
14-R3-short: acc832f2
14-R4-check-first: 2cd78c86
14-R4-cut-at-period: 6b7cecec
14-R4-no-end: 209faefc
14-R4-no-header: 5eeeff37
14-R4-third-check: 93708c6c
14-R5-checksum: 76c3425f
14-R5-idr-checked: caf43018
14-R5-late-check: 78a7581e
14-R5-no-check: 691a78ac
14-R5-no-headers: 3fd78a16
14-R5-no-slices: 2294bba2
14-R5-two-for-one: ade65221
14-R6-after-plain: 61dc516e
14-R6-no-sps: b5aad01a
14-R6-other-sps: b1df06eb
14-R6-other-warp: ab2a4ef2
14-R7-again-after-idr: 5964eb61
14-R7-again-after-reset: 6c16bf61
14-R7-far-ahead: 8a43dded
14-R7-huge-count: 20a21d9a
14-R7-low-count: b632b9e9
14-R7-missing: a83087e3
14-R7-no-idr: ed979c65
14-R7-number-again: e5fea48b
14-R7-odd-number: cd52d8f7
14-R7-odd-start: 4020fd0b
14-R7-order: 72d40bac
14-R7-order-far: 12818bfa
14-R7-sent-twice: 8291c387
14-R7-single: 69bf7dc3
14-R7-stray: 2f6ce535
14-R7-two-pictures: 46d7380b
14-R8-early: 442ef1b1
14-R8-exchanged: b13d9876
14-R8-flags: 3499100a
14-R8-lone-base: 14f838ca
14-R8-odd-base: 4cc4ed6c
14-R9-chroma: 70eada2d
14-R9-size: abedc78d
3-R1-header-check: e8089eac
3-R1-high-start: 672939ab
3-R1-long-length: e1ea63a4
3-R1-marker: 84b1b43b
3-R1-start: b54dc80b
3-R10-farthest-number: bbfd0ba3
3-R10-last-number: fcc8d561
3-R2-cut-off: cb7f5108
3-R3-enhancement-checksum: 8f4f122f
3-R3-flipped-bit: 80eb5587
3-R3-later-version: e500d79c
3-R3-picture-checksums: 1c1276a3
3-R4-no-end: bf55e0e8
3-R4-no-header: e20bc3bb
3-R4-no-sequence: 0af2b81b
3-R5-b-first: 92e899f3
3-R5-header-at-end: 66c9425c
3-R5-lone-i: 98a310b0
3-R5-p-first: 3669121f
3-R5-two-headers: fa77d8e6
3-R6-changed-header: d5114c31
3-R7-doubled: 3057a812
3-R7-missing-b: e2230008
3-R7-missing-p: 5d93dfc2
3-R7-number-jump: e48ead2c
3-R8-buffer-number: e29afea9
3-R8-digest-first: e38e9eb2
3-R8-early-digest: 9861a368
3-R8-late-buffer: 64d80bf1
3-R8-other-number: 78f623d5
3-R8-skipped-digest: c37e21e2
3-R8-two-buffers: 4b9bafed
3-R8-two-digests: b6b07d86
3-R8-two-enhancements: ab11d3e8
3-R9-no-enhancement: 2c28ad79
3-R9-no-second-stage: 05029926
5-R1-no-layer: 146cab04
5-R10-empty-book: 9b92be5e
5-R10-incomplete-book: 85c7b43c
5-R10-overfull-book: fa1597e6
5-R11-planes: 5cfac839
5-R12-cut: c5725410
5-R13-late-digest: 8932ac67
5-R13-single-digest: 69605c4f
5-R13-wrong-digest: 6768dd5a
5-R14-filterbank-enhancement: 3e0f56d7
5-R14-filterbank-fine-motion: 90b332ba
5-R14-filterbank-second-stage: 4d6edbcb
5-R14-pyramid-second-stage: 518f8152
5-R14-simulcast-second-stage: 8a7f605f
5-R14-single-enhancement: 5b9a848d
5-R14-single-fine-motion: 84232b70
5-R15-progressive: 1760b035
5-R15-unknown: 0fba5dd9
5-R16-filterbank-bands: ed843766
5-R16-filterbank-depth: c8c96c60
5-R2-large-aspect: b0d4694a
5-R2-zero-rate: '56499643'
5-R3-long-tags: 6489969a
5-R3-tag-byte-127: 544f1a72
5-R3-tag-byte-31: 2b888fb6
5-R4-filter-sum: 6ef9cfb9
5-R5-zero-weight: 1a6d99b2
5-R6-incomplete-code: c4ad6ac3
5-R6-table-id: 0173f22f
5-R6-table-twice: e03fc3f2
5-R7-b-count: 049ee2ef
5-R7-filterbank-b-count: db540ce3
5-R8-filterbank-zero: f9c575c4
5-R8-largest-picture: ab38f091
5-R8-qp-0: 91bf4bd2
5-R8-step-to-0: 9a3ec955
5-R8-step-to-256: e94bc69b
5-R9-backward: 15304f47
6-R1-codewords: d668fde8
6-R1-empty-payload: ac592046
6-R1-filterbank-unary: ae3ba915
6-R1-quantiser: 4addbfff
6-R2-leading-zeros: 20dc8b9a
6-R3-buffer-padding: 832de719
6-R3-extra-byte: a8b89cc7
6-R3-long-base: 00bc8c23
6-R3-long-digest: 20e263ab
6-R3-long-header: 7588046f
6-R3-padding: d2e76c16
6-R4-exceptions: f1bbef3b
6-R4-filterbank-long-run: ee484889
6-R4-filterbank-mark-count: 6fa999e4
6-R4-filterbank-run: 14c1b223
6-R4-flag-run: '59233977'
6-R4-most-exceptions: 3c4ad93e
6-R5-block-run: 0b8ccdca
6-R5-pair-run: 6653fad1
6-R5-run-without-end: eb3b021c
6-R6-level: ed7da531
avc-0-000: 0e14ca9c 8eea038c b997bfb9
avc-concatenated: c95f0dae 6f85d0c6 b38cf7ba
avc-deblocking: d08a4f45 2e8176a5 8eea0b24
avc-inter: c12049c7 20b1d3c8
avc-intra: 3a1b0588 53ddee56
avc-numbers: 2c2721ff 1d4c1119 9f60d8bf
avc-other-units: 035ab8da b95a2bf4 777a960e
avc-scalable-b: 05d11de1 115d7c84 51a43279
avc-scalable-p: 11090bfd 447bd313 14d56802
avc-simulcast: b19ac7ed f151dd5d 8e682b54
avc-sizes: bc63cce5 90ab7f4f d8c61e0a
avc-slices: 6ec5ef77 f8af5ffb 7b09d272
avc-up: 66baafd6 690e0ec1 000ee928
avc-warps: 2134ea02 bbfa89f7 78ca14da
b-pictures: 66caf03b bb5135f8 2d0e3c50
base-only: 743a4e9e 0cea2f97
buffer-limits: 23b95937 bc10d338 f784687d
chroma-422: 332deb63 6aff8e73 45b4f8f3
chroma-444: 18586049 4280a197 4f92dea1
chroma-mono: 3369a293 b95f6a36 74589e31
codebooks: b66fbb47 e292dc0d
column-clip: 73d70586 7d6e3040 eaf7854d
concatenated: e85bd0b7 e25ccf84 8b3bc0d9
cut-planes: 0e959cfd 97bedc03 e8a62acf 14841824
cuts: 9953ebfe e6856601 ba7d6bd4 3106d038
dc-limits: 7f224b48 4966f7d3 494fb7c4
descriptions: f6221a9d 4e55282c 274610e0
digests: aba96c70 8bc9d3e4 c1b27887 176abe5a
dropped-b-pictures: 97c08875 4f9db0d8 30919e2c
encoded: 65b99ca0 30e720c3 b9cc12d7 a58e7f3b
far-vectors: 739a78e6 45458c6a 090249c5
field-edges: 6b45afef 0af4b2cc b70e91c1
field-rate: 7089a630 c4565294 977bd5ee
filter-banks: 5d205f58 987b6d68 1a3ca779
filterbank-0-000: 22e962a3 857c88a1
filterbank-fields: c62d98e9 0127401b
filterbank-formats: f1296c1a f0858c3a
filterbank-intra: 71910a39 54a6eb0e
filterbank-lattices: 94124c7e ebfc2997
filterbank-levels: 6d92efb2 3fe62af6
filterbank-lossless: 2220e499 d795484c
filterbank-marks: 85a7d38a a6380edd
filterbank-motion: ad50b325 76ae4ce0
filterbank-splits: ffcaa29f 08d3318b
fine-motion: d1945fff 5188dc67 8a838268
fine-motion-formats: b01b6a64 40e43518 565b208a
finite-state: 20768c38 fb49fd14
flat-steps: 7cbc7a73 208d8f65 a920471c
fractional-vectors: 0e475a75 bdea2d06 d4c62679
gop-edges: b0560371 846fe91a 81965e3a
hierarchical: ce8103f2 26cf6ef7 b93514f4
high-bands: ed1a8393 5aa02b99 a3ddb26e
intra-dc: f3151c08 5895826f fc249860
joined: faa5c16a dece333c eac8dd64
largest-levels: 5ad01f12 26b55444 ff7f824d e153b32d
largest-memory: a35db128 369ed2dd
last-bit: ed0fc7d0 b0411504 a5082071
leading-hierarchy: 90eb9fc1 d732e010 d732e010 f4039d24
least-cut: 3ba0fbc5 7a9b726f 3e36fd73 5eef2c46
long-term-memory: 851f48c7 6c5e0af1 240a10f4
longest-group: 3672d5b9 fc20fb9a f36021da
low-band: d28d8643 ccf9c458 afe854a0
most-references: 933d1be7 b14bc45f 01965902
most-states: 00cf102c a820452d
motion-limits: 36fe627d 49a96948
motion-models: 60955ed9 ecdac69c
motion-predictors: 08d26a43 f6e4e500
mpeg-sif-bank: 7f4e039d 6b21953a f50d7574
number-wrap: ae3e07ff 5b1d3b6d afefe355
overlap: d9e872bd 1fd8ee30 dbc70c2b
packet-lengths: bfff0558 9fddf688 826378a1
pair-codes: 4c9c9c00 1bc07c3e
phases: da0032fe bc68936c 4c5a263d
picture-weights: 660de7d9 438f395f
pyramid: d973cef2 4994fcab 05f4e04c
pyramid-0-000: e82d05ec 9de86e54 93d57cd0 880b2833
pyramid-filters: 1f0e140a 2b9e5142 9fbdd87d
pyramid-formats: 9251106b 64d72be2 272cb50c
pyramid-history: 5881e13d 61409ee7 99df7e6a
quantiser-limits: ff61891f eb6ebe91 de9314c3 87227361
quantisers: 4f68dad8 bb769ab8 997afbf5
quarter-sample: 91c9389d b80aa1b4 2f0defbe
references: fd23d724 0fe00359 33fd55fa
reserved-avc-bits: dc4f6379
reserved-avc-chroma-422: cbed6481
reserved-avc-switching: b13d50ad
reserved-avc-version: 9ff4afa4
reserved-base-interpolation: 69c34733
reserved-chroma-format: d0d056d1
reserved-colour-range: 4d60488e
reserved-digest-output: 18ee0636
reserved-enhancement-interpolation: b363fb5b
reserved-packets: 02a6a1ce 3fefe83e 3c5aa4ee
reserved-profile: 8f495855
reserved-state-rule: d41eb8c1
reserved-tools: 00cc5f29
reserved-version: '84098989'
run-and-number-codes: 1fa20e4b 119d2141 703a0190
run-level: 33de97d0 c36ca600
run-level-limits: 8152fac3 e168e665
saturation: e51cfe10 813f98aa 0881fd9d 62558146
second-loop: 23987ea4 3b0b1605 013856cf d1af3a16
second-loop-limits: e3ac1842 1477f09e a22d0436 3ead7146
second-loop-splits: 785ebc46 0e60a89a 11fb8725 1e3fe69a
simulcast: 3d60984d f9f90c01 2de93386
simulcast-0-000: 60aa2b37 3ffa4225 d5c6a866 1fb9d299
simulcast-formats: d695bd51 5b6ac0e4 31881a9f
single-0-000: 5f473c7c 8db7b355
single-0-001: 009ddbe0 c6e8f97f ba7ef0ce
single-formats: 7cec1ea1 4e5690cc
single-history: 673a8be0 94fa20fa e8c2ac94
single-intra: 5646225d d0b1ac02
single-motion: 3df35dff 7eccdcdf
size-1x1: af82a445 731cee02 cd8fd3cf
size-31x32: b47e3a6f 321f2b3e f53b5456
size-33x35: ad49fb6a 80d3cd58 27192a60
skipped-pictures: e446273d ed2bf4ef 65789255
snr-split: d630e9ac c1f23edd e4fb58c4 bc39063d
subband-0-000: d0d0b4a3 89914c04 69465f2e
subband-0-001: 15b149a8 c4a1f99a 43d16e83 65af01fa
subband-0-002: ac98f244 c42321f8 a3e14ddb 4e35ec7d
subband-0-003: 8ac5b09c e0e46123 c70ec851 8b1b4bf5
subband-history: 5ebaefc9 2ef8f79c 55f84d32 8f98468b
tallest: bd67f59f 82d357ef 5b9b757a
transmitted-filters: 581ba2f7 1031f511 1e7c4086
transmitted-matrices: ada42d5b 5c27d4ac 055b45e8
transmitted-tables: ca0da8b3 d4908ed4 bff5f7b9
two-stage: 73cd615c ecc5c52a 83c0eaa5
two-stage-limits: 24a31363 cdf5c55b d716529e
vanishing-dc: 95665d3e bc0f5a6b dee5cfb2
vector-and-type-codes: 9c42e438 d965f091 308fa2ed
vector-wrap: c48b0c9d 1f52424e 18182713
weights: c5668d1c 123323d0 4b50adc2
whole-vectors: 3ad105a0 eeb907cf 0a8fb0f5
widest: cc448cd1 712478d9 ded3afe7
widest-filters: c5e35bad 44dc357c b589db67 ca3d517b
widest-prediction: 8eaf415f 9a4a40c1 816c6d49
widest-transform: 567e846d 36fe9a0a a59902c6
