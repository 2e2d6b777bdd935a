defaults: { timeout: 60 }
checks:
  - impl: right.occ
    spec: ../../specs/sum-of-four.pre
  - impl: wrong-*.occ
    spec: ../../specs/sum-of-four.pre
    expect: refuted
