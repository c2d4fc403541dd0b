format: 1
input_hash: 602eb5d4f70df1bdbb03630dc77fe636563234c1402e540fa2eae7fdb3d467e9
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
date: 2026-12-21T10:20:53.252Z
seconds: 11.373
solver: cholesky
stopped: tolerance
