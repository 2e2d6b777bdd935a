defaults: { timeout: 60 }
checks:
  - command: determinate
    impl: right.gcl
  - command: determinate
    impl: wrong-*.gcl
    expect: refuted
