format: 1
input_hash: 1247f63459e696f0be3ea7789d67634e7f94fe99820427eb8e3431189edc10ae
settings:
  method.element: P2
  method.estimator: equilibrated
code:
  version: 0.1.0
  commit: 89564cac11bd4ac55f3932aea1198cb199cd25dd
  dirty: false
  source_digest: ef2597f78c5cb0cec6be9d50b5b02380f1a3445e3f31cb3bbdb91c98facbeb55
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
date: 2026-12-22T11:17:35.397Z
seconds: 6.014
solver: cholesky
stopped: dofs
