defaults: { timeout: 60 }
checks:
  - impl: right.occ
    spec: spec.occ
  - impl: wrong-*.occ
    spec: spec.occ
    expect: refuted
