sbvc-conformance check-encoder:
- --clip VALUE default=...
- --encoder VALUE required
- --json VALUE nargs=?
- --junit VALUE
- --keep VALUE
- --profile {avc,h264}
- --raw
- --timeout VALUE default=60.0
- -j/--jobs VALUE
- -q/--quiet
sbvc-conformance coverage:
- --family {tools,boundaries,random,invalid}
- --json
- --show VALUE
- --vectors VALUE
- -q/--quiet
sbvc-conformance export-fluster:
- --family VALUE default=...
- --name VALUE default=...
- --profile VALUE default=...
- --vectors VALUE
- -o/--output VALUE required
- -q/--quiet
sbvc-conformance generate:
- --force
- --profile {subband,single,simulcast,pyramid,filterbank,avc}
- --random VALUE
- --seed VALUE
- --size VALUE
- -o/--output VALUE required
- -q/--quiet
sbvc-conformance locate:
- --dumps VALUE
- --image VALUE
- --json
- --layer {base,base-refined,full} default=full
- STREAM required
- WRONG_OUTPUT required
sbvc-conformance mutants:
- --jobs VALUE
- --json
- --only VALUE
- --sample VALUE
- --seed VALUE
- --thorough
- --vectors VALUE
- -q/--quiet
sbvc-conformance run:
- --decoder VALUE required
- --family VALUE default=...
- --json VALUE nargs=?
- --junit VALUE
- --keep VALUE
- --layer VALUE default=...
- --name VALUE default=...
- --profile VALUE default=...
- --timeout VALUE default=60.0
- --vectors VALUE
- -j/--jobs VALUE
- -q/--quiet
