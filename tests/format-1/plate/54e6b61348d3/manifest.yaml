format: 1
input_hash: e848841dd001ed8c12fd2f91b9ada34254740162eda3695cfdff48a2685f37c6
settings:
  domain.size: '0.6'
  stop: '{iterations: 3}'
code:
  version: 0.1.0
  commit: bfb113a36474ed5d5dabca7634692992366226ab
  dirty: true
  source_digest: 1b68b5de7b59175d119b9ea8cda254ea1c05b4c96010cd9d0c671d52793683b1
machine:
  compiler: rustc 1.95.0 (59807616e 2026-04-14)
  target: x86_64-unknown-linux-gnu
  cpu: AMD EPYC (AVX-512)
  threads: 2
date: 2026-12-21T09:36:41.597Z
seconds: 0.004
solver: cholesky
stopped: iterations
