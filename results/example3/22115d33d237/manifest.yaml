format: 1
input_hash: de2d1fe27fc18009ca3deb1396b831379c656aba6842ff1b411724f54d0588b6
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
date: 2026-12-21T10:44:28.150Z
seconds: 0.694
solver: cholesky
stopped: tolerance
