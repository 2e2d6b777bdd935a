defaults: { timeout: 60 }
checks:
  - impl: right.occ
    spec: ../../specs/sorting-pipeline.pre
  - impl: wrong-*.occ
    spec: ../../specs/sorting-pipeline.pre
    expect: refuted
