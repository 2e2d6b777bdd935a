defaults: { timeout: 60 }
checks:
  - impl: right.occ
    spec: ../../specs/answers-pairs.pre
  - impl: wrong-*.occ
    spec: ../../specs/answers-pairs.pre
    expect: refuted
