name: Set up Scoria
description: Makes Scoria, a Vulkan driver that runs on the CPU, the only driver of a job, and keeps its compiled code.

inputs:
  package:
    description: The tarball that scripts/package makes, or a folder that holds one for each CPU.
    required: true
  cache:
    description: Whether to keep compiled code from one run to the next.
    default: "true"
  cache-key:
    description: Tells apart the caches of a matrix's jobs.
    default: ""

outputs:
  manifest:
    description: The path of the driver's manifest.
    value: ${{ steps.install.outputs.manifest }}
  prefix:
    description: The folder that Scoria is in, for CMAKE_PREFIX_PATH.
    value: ${{ steps.install.outputs.prefix }}

runs:
  using: composite
  steps:
    - id: install
      shell: bash
      env:
        PACKAGE: ${{ inputs.package }}
      run: '"$GITHUB_ACTION_PATH/packaging/ci/github-install" "$PACKAGE"'
    # A cache cannot be changed once it is saved, so each run saves a new one, and starts from the latest.
    - if: inputs.cache == 'true'
      uses: actions/cache@v4
      with:
        path: ${{ steps.install.outputs.cache }}
        key: "scoria-${{ runner.arch }}-${{ github.job }}-${{ inputs.cache-key }}-\
          ${{ github.run_id }}-${{ github.run_attempt }}"
        restore-keys: scoria-${{ runner.arch }}-${{ github.job }}-${{ inputs.cache-key }}-
    - shell: bash
      run: scoria-ci-setup "$SCORIA_CACHE"
