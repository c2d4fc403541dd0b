format: 1
input_hash: db3614df352ec8c212b86fbfabde5577571af6ac7c9ab5d78a25e44e6fd60d2a
settings:
  method.ties: '1'
  snapshots: '[]'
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
date: 2026-12-21T10:48:06.526Z
seconds: 0.181
solver: cholesky
stopped: tolerance
