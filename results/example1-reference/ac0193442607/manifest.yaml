format: 1
input_hash: c71dbf5450912210b5cd0a5d060060bef7b61b7118c2579e3c6f763cfc97e08d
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
date: 2026-12-21T10:44:26.045Z
seconds: 0.496
solver: cholesky
stopped: tolerance
