12-R1-picture-size: 90aef48e
12-R2-memory: 09c6f6bf
12-R2-references: 45f31928
3-R1-header-check: 16b978a1
3-R1-long-length: 193f83b3
3-R1-marker: 83ce3901
3-R1-start: c4d5e481
3-R10-farthest-number: d1b50dca
3-R10-last-number: a8dd4c75
3-R2-cut-off: 2e6ece78
3-R3-enhancement-checksum: f5be06e5
3-R3-flipped-bit: cab378db
3-R3-picture-checksums: '35801440'
3-R4-no-end: 2714b385
3-R4-no-header: '10059481'
3-R4-no-sequence: 9c268b84
3-R5-b-first: 2f956f21
3-R5-header-at-end: f1baa7fd
3-R5-lone-i: ba994a56
3-R5-p-first: 6b3294a4
3-R5-two-headers: 550be16d
3-R6-changed-header: bdf76649
3-R7-doubled: ba7fc4ee
3-R7-missing-b: f2bf7bd4
3-R7-missing-p: 62fe6b25
3-R7-number-jump: 7bd759d8
3-R8-digest-first: 97145e2e
3-R8-early-digest: bc74d319
3-R8-other-number: 80112a62
3-R8-skipped-digest: 25cee96b
3-R8-two-digests: 174046e0
3-R8-two-enhancements: b31502cd
3-R9-no-enhancement: 0324ad9c
3-R9-no-second-stage: c77880dd
5-R1-no-layer: b9160380
5-R10-time: a5f4f95f
5-R11-planes: 0fa6e492
5-R12-cut: '81333278'
5-R13-late-digest: d91cce4b
5-R13-single-digest: 50612de0
5-R13-wrong-digest: 01d187a3
5-R14-pyramid-second-stage: f84f79e6
5-R14-simulcast-second-stage: 564e5a1a
5-R14-single-enhancement: 8bc979f9
5-R14-single-fine-motion: 2fcc225f
5-R15-progressive: ca429e46
5-R15-unknown: 85b441f9
5-R2-large-aspect: 53a0a85b
5-R2-zero-rate: 854fd10d
5-R3-long-tags: 6489969a
5-R3-tag-byte-127: 544f1a72
5-R3-tag-byte-31: 2b888fb6
5-R4-filter-sum: 6ef9cfb9
5-R5-zero-weight: 3f70a570
5-R6-incomplete-code: c4ad6ac3
5-R6-table-id: 0173f22f
5-R6-table-twice: e03fc3f2
5-R7-b-count: 06b3a11a
5-R8-largest-picture: c458a05a
5-R8-qp-0: 6c2fcede
5-R8-step-to-0: e7ed0111
5-R8-step-to-256: d070c2d6
5-R9-backward: 39f1613a
6-R1-codewords: c2a84565
6-R1-empty-payload: 0efb37a5
6-R1-quantiser: d8f73136
6-R2-leading-zeros: 32b08c6f
6-R3-extra-byte: e06ce237
6-R3-long-base: 291c53e7
6-R3-long-digest: f2d37964
6-R3-long-header: 2a5c4fa9
6-R3-padding: ae0e123a
6-R4-exceptions: c95d69c6
6-R4-flag-run: 2822a71f
6-R4-most-exceptions: 4fd9c580
6-R5-block-run: e0a32f7f
6-R5-pair-run: 9c0697b7
6-R5-run-without-end: eb5de2b9
6-R6-level: 73c6a49e
b-pictures: ba8b8265 bb5135f8 2d0e3c50
base-only: 6db1e5b8 0cea2f97
chroma-422: 1012353a 6aff8e73 45b4f8f3
chroma-444: 48552cc3 4280a197 4f92dea1
chroma-mono: 84499557 b95f6a36 74589e31
column-clip: 6080f108 7d6e3040 eaf7854d
concatenated: 81c696e9 e25ccf84 8b3bc0d9
cut-planes: c20ed55e 97bedc03 e8a62acf 14841824
cuts: 653a199f e6856601 ba7d6bd4 3106d038
dc-limits: c8887725 4966f7d3 494fb7c4
descriptions: 5c22baae 4e55282c 274610e0
digests: 93054a59 8bc9d3e4 c1b27887 176abe5a
dropped-b-pictures: 47b11926 4f9db0d8 30919e2c
encoded: 614620f6 30e720c3 b9cc12d7 a58e7f3b
far-vectors: ec45d0d9 45458c6a 090249c5
field-edges: cc137a88 0af4b2cc b70e91c1
field-rate: 6587b725 c4565294 977bd5ee
filter-banks: 0935fe9a 987b6d68 1a3ca779
fine-motion: e930e79d 5188dc67 8a838268
fine-motion-formats: 8765dc09 b195dced 58cc0166
flat-steps: f7c477ab 208d8f65 a920471c
fractional-vectors: c0adcb96 bdea2d06 d4c62679
gop-edges: acb5604e 846fe91a 81965e3a
hierarchical: b219ab4a 26cf6ef7 b93514f4
high-bands: daf7e0af 5aa02b99 a3ddb26e
intra-dc: a1078fee 5895826f fc249860
joined: e0767d93 dece333c eac8dd64
largest-levels: 959f56ec 26b55444 ff7f824d e153b32d
largest-memory: 7048d9a4 369ed2dd
last-bit: 2ebcbc5f b0411504 a5082071
leading-hierarchy: e41c35f0 d732e010 d732e010 f4039d24
least-cut: e5bf0949 7a9b726f 3e36fd73 5eef2c46
longest-group: fbfa6015 fc20fb9a f36021da
low-band: d2309f23 ccf9c458 afe854a0
most-references: dce57569 f8917714 71ec3ce2
mpeg-sif-bank: 4b0b23d9 6b21953a f50d7574
number-wrap: 92a6c486 5b1d3b6d afefe355
overlap: 7f2b8589 1fd8ee30 dbc70c2b
packet-lengths: a61beed4 9fddf688 826378a1
pair-codes: 7df928e2 1bc07c3e
phases: 429db93e bc68936c 4c5a263d
picture-weights: 105fb678 438f395f
pyramid: 483100cd 4994fcab 05f4e04c
pyramid-0-000: 294746e8 ebc710f2 c3f87814 c9ca2f8b
pyramid-filters: 6201675d 2b9e5142 9fbdd87d
pyramid-formats: 30461f57 08641e93 6ecb5d76
quantiser-limits: d13857d9 eb6ebe91 de9314c3 87227361
quantisers: 3d42754d bb769ab8 997afbf5
quarter-sample: ee3d4226 b80aa1b4 2f0defbe
references: d544805f 83cb3ab5 509fc552
reserved-base-interpolation: 5c8f49c8
reserved-chroma-format: 47f5084a
reserved-colour-range: b65fa24f
reserved-digest-output: 47224b71
reserved-enhancement-interpolation: 72396de0
reserved-packets: 71b214c9 3fefe83e 3c5aa4ee
reserved-profile: 6a0d6ce8
reserved-tools: 3e4ad0df
reserved-version: 0667ed73
run-and-number-codes: 0f6ea931 119d2141 703a0190
run-level: 24345057 c36ca600
run-level-limits: 378734f4 e168e665
saturation: 13eabe7f 813f98aa 0881fd9d 62558146
second-loop: 96c21c2e 3b0b1605 013856cf d1af3a16
second-loop-limits: 04d5e8ed 1477f09e a22d0436 3ead7146
second-loop-splits: 89321550 0e60a89a 11fb8725 1e3fe69a
simulcast: a62d6f94 f9f90c01 2de93386
simulcast-0-000: f527bcb1 3060d324 d4a09318 ac668076
simulcast-formats: 70e2e9ac 5b6ac0e4 b97427a5
single-0-000: 8c4ab80f 0c23c9aa
single-0-001: 023bd8be c8863586 65b438a0
single-formats: 1ae8183f c2a3a26d
single-intra: 8c7bd0b0 d0b1ac02
single-motion: 9dad5038 7eccdcdf
size-1x1: 17359b70 731cee02 cd8fd3cf
size-31x32: 3aaa651c 321f2b3e f53b5456
size-33x35: 06438433 80d3cd58 27192a60
skipped-pictures: 067ca325 ed2bf4ef 65789255
snr-split: 31100be4 c1f23edd e4fb58c4 bc39063d
subband-0-000: 38c5b89e 251dbb6c 0b4ed35f
subband-0-001: 5e791b21 d831d72f d4c57cd7 c3b756bd
subband-0-002: 4df02481 066a218e c0113d06 d9c398c0
subband-0-003: c0c7408b b5ac881d e642d3c5 57910bbf
tallest: d9545648 82d357ef 5b9b757a
transmitted-filters: 581ba2f7 1031f511 1e7c4086
transmitted-matrices: 8bc080a8 5c27d4ac 055b45e8
transmitted-tables: 574dae4d d4908ed4 bff5f7b9
two-stage: 161aa473 ecc5c52a 83c0eaa5
two-stage-limits: 6eb36e30 cdf5c55b d716529e
vector-and-type-codes: 733e3ed8 d965f091 308fa2ed
vector-wrap: ceec9b4e 1f52424e 18182713
weights: d010abca 123323d0 4b50adc2
whole-vectors: 1a6fc381 eeb907cf 0a8fb0f5
widest: be156f23 712478d9 ded3afe7
widest-filters: c5e35bad 44dc357c b589db67 ca3d517b
widest-prediction: 2b5bd9a7 9a4a40c1 816c6d49
widest-transform: 31fb2274 36fe9a0a a59902c6
