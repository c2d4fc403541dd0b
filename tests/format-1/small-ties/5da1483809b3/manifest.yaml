format: 1
input_hash: 5d6eab25e3d49d8097eda2db814fe695fa234750e085a6016d6e376b1bdd7654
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
date: 2026-12-21T09:36:41.635Z
seconds: 0.003
solver: cholesky
stopped: iterations
