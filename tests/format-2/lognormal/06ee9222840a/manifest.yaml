format: 2
input_hash: 8491dfcc73f429e964ec06f2205576374ccd8347c1f6ba6eae095be3f3e6e160
code:
  version: 0.1.0
  commit: f3a754e60a3589e20e2834d01c1b1c6e3c159723
  dirty: false
  source_digest: 4857e4c3bc668c94a83f54c36ca7648e6532e36ed10db94f46265900e9b0519f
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
date: 2026-12-24T09:52:46.661Z
seconds: 0.035
solver: cholesky
stopped: iterations
