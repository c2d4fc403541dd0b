format: 1
input_hash: cbf575eddb5da7c51108ee778a121bac43934e99b9829c943ff8543b02e91e41
settings:
  method.ties: '102665'
code:
  version: 0.1.0
  commit: 6523bff876a7bffd71c86439cc8588c6b43483cc
  dirty: false
  source_digest: a32899f2f9381344132ceabbb376c43510f4ec73c05c134c01228f55568b3a61
machine:
  compiler: rustc 1.95.0 (59807616e 2026-04-14)
  target: x86_64-unknown-linux-gnu
  cpu: AMD EPYC (AVX-512)
  threads: 2
date: 2026-12-21T10:48:14.000Z
seconds: 0.12
solver: cholesky
stopped: tolerance
