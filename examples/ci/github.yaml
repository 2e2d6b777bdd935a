# For .github/workflows/. The project has refines among its devDependencies, and its checks in proofs/.
name: refines
on: [push, pull_request]
permissions:
  contents: read
jobs:
  check:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    env:
      INDEX: ${{ matrix.shard }}
      COUNT: ${{ strategy.job-total }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 20, cache: npm }
      - run: npm ci
      - uses: actions/cache@v4
        with:
          # Outside the checkout, so that no commit can bring a forged proof with it.
          path: ${{ runner.temp }}/refines-cache
          key: refines-${{ matrix.shard }}-${{ github.sha }}
          restore-keys: refines-${{ matrix.shard }}-
      # Exit code 1 is a verdict, which the next job reports.
      - run: npx --no-install refines batch proofs --strict --shard "$INDEX/$COUNT" --cache "$RUNNER_TEMP/refines-cache" --output "shard-$INDEX.json" || [ $? -eq 1 ]
      - uses: actions/upload-artifact@v4
        with:
          name: shard-${{ matrix.shard }}
          path: shard-${{ matrix.shard }}.json
  report:
    needs: check
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 20, cache: npm }
      - run: npm ci
      - uses: actions/download-artifact@v4
        with: { pattern: shard-*, merge-multiple: true }
      - run: npx --no-install refines merge shard-*.json --strict --format github --report html=report.html
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with: { name: report, path: report.html }
