format: 1
input_hash: 2ee6a47d468938366ebb4dc77eaf82ed5668cce045e974ab922676d540a46a23
settings:
  domain.level: '2'
  probes: '[[0.5, 0.5]]'
  reference: '{element: P2, indices: detail}'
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
date: 2026-12-21T09:36:41.617Z
seconds: 0.002
solver: cg
stopped: iterations
