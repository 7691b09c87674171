12-R1-picture-size: 1896efc1
12-R2-memory: b5662989
12-R2-references: e79b2c03
3-R1-header-check: 7bbaaded
3-R1-long-length: f8b95d0b
3-R1-start: c3bd4adb
3-R10-last-number: 0515e6dc
3-R2-cut-off: db688d97
3-R3-enhancement-checksum: 4a7355cd
3-R3-flipped-bit: ec55cfee
3-R3-picture-checksums: 1002dbaa
3-R4-no-end: 41fa2246
3-R4-no-header: '94003454'
3-R4-no-sequence: 9c268b84
3-R5-b-first: 389bea34
3-R5-header-at-end: 19cfd598
3-R5-lone-i: a5d3d376
3-R5-p-first: c0a06743
3-R5-two-headers: ca730251
3-R6-changed-header: acb31deb
3-R7-doubled: b8e5bf25
3-R7-missing-b: 714e0b5c
3-R7-missing-p: 75b41d0c
3-R7-number-jump: fbd0bb34
3-R8-other-number: 5bcd9bb9
3-R8-two-digests: 1171ea29
3-R8-two-enhancements: 18dcda43
3-R9-no-enhancement: 8fdf19a4
5-R1-no-layer: fdfa880e
5-R10-time: 3820f615
5-R11-planes: 93b1d23d
5-R12-cut: 2811ec88
5-R13-wrong-digest: c3a0a00f
5-R2-large-aspect: cb7db178
5-R2-zero-rate: 61cf5d71
5-R3-long-tags: 09e3b765
5-R3-tag-byte-127: fddd6ab4
5-R3-tag-byte-31: a76188ad
5-R4-filter-sum: 55277a37
5-R5-zero-weight: a8b98ace
5-R6-incomplete-code: 030cbc06
5-R6-table-id: 82b78984
5-R6-table-twice: 6f13400d
5-R7-b-count: ddb67b46
5-R8-qp-0: 18b4d013
5-R8-step-to-0: a93b446b
5-R8-step-to-256: 763fbbb0
5-R9-backward: 1aa08009
6-R1-codewords: 18e72399
6-R1-empty-payload: f78ef0b3
6-R2-leading-zeros: f68bfe7c
6-R3-extra-byte: 4380b09a
6-R3-padding: 365969dc
6-R4-exceptions: 87337cd1
6-R4-flag-run: d5f93d7b
6-R5-block-run: 98bcb34a
b-pictures: 6ac435ac 58a5819f 58a5819f 1a09a6cd
base-only: 41a127ee 06c81aec
chroma-422: 160ee8b1 a6be7674 87363307 e83c7696
chroma-444: f5ee0b31 11b9f18d 1516f4a2 0005268a
chroma-mono: 1d668f7b 20419282 5f730136 0e1e945c
concatenated: 0de70b27 eda9d772 eda9d772 857868e6
cut-planes: b8f732e9 e85bf235 42f939a7 d17354b3
cuts: 99b5bc51 cdcd05c5 0d6cb8bc cc64c2a3
dc-limits: 57711a8d 4966f7d3 4966f7d3 494fb7c4
descriptions: 9dad420e eb2cb72f c1619833 b295b50b
digests: 2b7ec007 95cf115c 3d752381 7c743671
dropped-b-pictures: ecf5c944 9bb3b197 9bb3b197 3a7c7b98
encoded: f303aa6f 30e720c3 b9cc12d7 a58e7f3b
far-vectors: ead2174c e7870296 e7870296 1087d3a5
filter-banks: 63b5b6fb 6f20ebea fa6025bf 0fa37ef5
fractional-vectors: 63006246 84fe5417 84fe5417 8582a0b9
gop-edges: 0886b57d 1786a91e 1786a91e 7678c463
hierarchical: d087ef9a 842b3612 842b3612 d09c9e7c
high-bands: 00a29cbb 90c2473b 90c2473b 9709fdf1
intra-dc: b5171ea6 11560005 11560005 290b3c7d
joined: 16bebdc9 7f1eee04 7f1eee04 6b1778bb
largest-levels: ac702d1e dee676ce b2bb5603 4a6f6967
longest-group: ebe6745c 14b16a31 14b16a31 0dede7dc
low-band: 31242dc9 6585e257 6585e257 0450a894
most-references: e6be4b7a f7cd95bb f7cd95bb 9a1accf7
mpeg-sif-bank: 459bb681 40944f6b 40944f6b 5ef57897
number-wrap: 7e7f0e4c a03dfc42 a03dfc42 ff192b9d
overlap: 032c5acc d0ecd263 d0ecd263 614531bf
packet-lengths: 0e30a0a0 2dfa0f4f 2dfa0f4f ec3c336e
phases: 955b10b8 4e968ded 4e968ded e2855a70
quantiser-limits: 92e88228 f158e4cd 2f33e7e9 79542b40
quantisers: 66305b09 41fa17d1 41fa17d1 92f96cdf
references: fafe5d99 f8d05b82 f8d05b82 1213f8f3
reserved-base-interpolation: eaa83209
reserved-chroma-format: 90560ee0
reserved-colour-range: 061757ff
reserved-digest-output: 5b5a9810
reserved-enhancement-interpolation: 119da2aa
reserved-packets: df2f6458 b76d67d4 b76d67d4 95930964
reserved-profile: c39a04e8
reserved-tools: b07f0b2b
reserved-version: 80a3ddb2
run-and-number-codes: a8dad58b 119d2141 119d2141 703a0190
saturation: 332b3682 4ad6080d 8bd268db a29866eb
size-1x1: 7c0bf71e 06cd1145 06cd1145 de3fe4b8
size-31x32: 27589c5e 29d5191c f2e6375c 9ff6212f
size-33x35: 2cf8a824 eab5a486 89463ce6 afe99f9c
skipped-pictures: c8617313 83f75ba3 83f75ba3 0eb9df6f
snr-split: 341b7070 b229e81b 30d92b95 1c44cdfe
subband-0-000: b3a8d26c dfec1efb d5a769ec 9a988d76
subband-0-001: c044b183 b974ee55 4464bc7c 61b2f891
subband-0-002: 995ab9e5 35287dcb 40c0e497 f8cf2a63
subband-0-003: 9e119771 d52102b0 a3083cf3 ea36dc22
tallest: 8e25fe8f b0bbc44c 0af693a1 1de7d781
transmitted-filters: 4d5a54b9 c3dd36ec 9304a17d ef88608b
transmitted-matrices: af2fd6c2 af03eccf c845ba1e 02078df2
transmitted-tables: 26ce05f1 7e6e6733 2cc451b2 d02a8d91
vector-and-type-codes: 6b0c9407 1c7a49d6 1c7a49d6 6ba7a232
vector-wrap: e92e4a36 5c3556b6 5c3556b6 dd118a00
weights: 618c9173 b64a281f b64a281f 839e1549
whole-vectors: ae13f8ff 9a062aa8 9a062aa8 32e704bb
widest: 35901d8c 47dc0e8a 47dc0e8a 8e201c09
widest-filters: 555870d8 338c9dae 7bd64c70 3d4816b8
widest-prediction: e4e4d277 ced3f662 ced3f662 05665b47
widest-transform: afeb8f06 36fe9a0a 36fe9a0a a59902c6
