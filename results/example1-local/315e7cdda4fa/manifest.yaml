format: 1
input_hash: c6d0bc2d4d3452547bfeda319d3c7d5d2909c378f38ea567176342f070b8be2e
code:
  version: 0.1.0
  commit: 0b618899106326ca1d628ab3ced4edd79f1ef3a4
  dirty: false
  source_digest: e61c3a2ce4f395d093ff4c27e22ec15c9d409c004886dd7492fd86c26d2b84ee
  dependencies:
    faer: 0.24.4
    faer-traits: 0.24.0
    gemm: 0.19.0
    gemm-common: 0.19.0
    gemm-f64: 0.19.0
    libm: 0.2.16
    matrixmultiply: 0.3.11
    multiversion: 0.8.1
    nalgebra: 0.35.0
    nano-gemm: 0.2.2
    nano-gemm-f64: 0.2.1
    private-gemm-x86: 0.1.22
    pulp: 0.22.3
    robust: 1.2.0
    simba: 0.10.2
    spade: 2.15.1
    sprs: 0.11.6
machine:
  compiler: rustc 1.95.0 (59807616e 2026-04-14)
  target: x86_64-unknown-linux-gnu
  cpu: AMD EPYC (AVX2)
  threads: 2
date: 2026-12-24T11:13:56.514Z
seconds: 0.354
solver: cholesky
stopped: tolerance
