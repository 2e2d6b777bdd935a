defaults: { timeout: 60 }
checks:
  - impl: right.occ
    spec: ../../specs/mutual-exclusion.pre
  - impl: wrong-*.occ
    spec: ../../specs/mutual-exclusion.pre
    expect: refuted
