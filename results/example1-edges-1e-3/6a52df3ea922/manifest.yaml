format: 1
input_hash: 841f43e6dcd470d94736a02df80c07094d4b003ff05b2e7f064586b8840b8a68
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
date: 2026-12-21T10:17:04.898Z
seconds: 0.944
solver: cholesky
stopped: tolerance
