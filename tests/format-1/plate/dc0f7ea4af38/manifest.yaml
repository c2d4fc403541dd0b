format: 1
input_hash: e848841dd001ed8c12fd2f91b9ada34254740162eda3695cfdff48a2685f37c6
settings:
  domain.size: '0.6'
  stop: '{iterations: 3}'
code:
  version: 0.1.0
  commit: 6809487c645aedc0c6bced9bb88c8a7d5b239a72
  dirty: false
  source_digest: a63afe96e6da9ec8c6a36bc08f96a64578faf181c8841193c98e510bd3ff3ffd
machine:
  compiler: rustc 1.95.0 (59807616e 2026-04-14)
  target: x86_64-unknown-linux-gnu
  cpu: AMD EPYC (AVX-512)
  threads: 2
date: 2026-12-21T10:24:27.951Z
seconds: 0.007
solver: cholesky
stopped: iterations
