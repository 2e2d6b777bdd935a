defaults: { timeout: 60 }
checks:
  - impl: right.gcl
    spec: ../../specs/palindrome.pre
    options: { code-only: true, no-infer: true }
  - impl: wrong-*.gcl
    spec: ../../specs/palindrome.pre
    expect: refuted
