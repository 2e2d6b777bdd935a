name: refines
description: Check programs against their specifications, with annotations and a job summary
inputs:
  paths:
    description: Folders or manifests, one on each line
    default: .
  strict:
    description: Fail if a specification is unused or deleted, or a program has nothing to be checked against
    default: ""
  changed-since:
    description: Run only the checks that the changes since this commit touch. It needs the history to be fetched
    default: ""
  shard:
    description: Run only part I of N, as in 2/4
    default: ""
  cache:
    description: A folder outside the checkout in which to keep final verdicts
    default: ""
  reports:
    description: Further reports to write, one FORMAT=FILE on each line
    default: ""
  flags:
    description: Any other flags of refines batch, with spaces between them
    default: ""
  node-version:
    description: The Node.js to set up, 20 or later. Leave it empty to use the one that is there
    default: "20"
runs:
  using: composite
  steps:
    - if: inputs.node-version != ''
      uses: actions/setup-node@v4
      with:
        node-version: ${{ inputs.node-version }}
    - name: Build refines
      shell: bash
      run: node "$GITHUB_ACTION_PATH/scripts/ready.js"
    - name: Check
      shell: bash
      # Inputs reach the script as variables, so none can become part of its text.
      env:
        PATHS: ${{ inputs.paths }}
        STRICT: ${{ inputs.strict }}
        CHANGED_SINCE: ${{ inputs.changed-since }}
        SHARD: ${{ inputs.shard }}
        CACHE: ${{ inputs.cache }}
        REPORTS: ${{ inputs.reports }}
        FLAGS: ${{ inputs.flags }}
      run: |
        set -f
        args=()
        paths=()
        while read -r path; do [ -z "$path" ] || paths+=("$path"); done <<< "$PATHS"
        while read -r report; do [ -z "$report" ] || args+=("--report=$report"); done <<< "$REPORTS"
        [ -z "$STRICT" ] || args+=("--strict=$STRICT")
        [ -z "$CHANGED_SINCE" ] || args+=("--changed-since=$CHANGED_SINCE")
        [ -z "$SHARD" ] || args+=("--shard=$SHARD")
        [ -z "$CACHE" ] || args+=("--cache=$CACHE")
        node "$GITHUB_ACTION_PATH/dist/cli.js" batch "${args[@]}" --format=github $FLAGS -- "${paths[@]}"
