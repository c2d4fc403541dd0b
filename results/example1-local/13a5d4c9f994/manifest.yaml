format: 1
input_hash: c6d0bc2d4d3452547bfeda319d3c7d5d2909c378f38ea567176342f070b8be2e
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
date: 2026-12-21T10:17:14.321Z
seconds: 0.718
solver: cholesky
stopped: tolerance
