format: 1
input_hash: 4b09c6c21cf00e8008ca882bf3aa4d91e5e9a37a081575af00f396a90c8df03c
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
date: 2026-12-21T10:45:48.436Z
seconds: 30.945
solver: minres
stopped: tolerance
