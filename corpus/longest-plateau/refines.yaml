defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/longest-plateau.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/longest-plateau.pre
    expect: refuted
