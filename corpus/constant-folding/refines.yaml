defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/constant-folding.pre
    options: { code-only: true }
  - impl: wrong-*.gcl
    spec: ../../specs/constant-folding.pre
    expect: refuted
