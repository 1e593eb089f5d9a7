name: Strong names
description: Signs and verifies .NET assemblies, folders and NuGet packages, with annotations and a job summary.
branding:
  icon: shield
  color: purple
inputs:
  paths:
    description: Files, folders, globs and packages, one a line.
    required: true
  key:
    description: The key pair, from a secret, as base64, PEM or XML. If it is empty, as in a fork, nothing is signed.
  password:
    description: The password of the key, from a secret.
  add:
    description: With true, unsigned assemblies get a strong name too.
    default: "false"
  token:
    description: The tokens that an assembly may have, one a line or with commas between.
  public-key:
    description: Key files whose identity an assembly may have, one a line.
  like:
    description: The paths of an earlier release, one a line. None of its assemblies may change its token or be missing.
  allow:
    description: More states to accept, such as unsigned, one a line or with commas between.
  exclude:
    description: Globs of files and folders to leave out, one a line.
  references:
    description: With true, a reference that is unsigned or disagrees with the file beside it fails.
    default: "false"
  own:
    description: With true, only the projects of a published app are judged.
    default: "false"
outputs:
  signed:
    description: It is true if there was a key and signing passed, and else false.
    value: ${{ steps.run.outputs.signed }}
runs:
  using: composite
  steps:
    # sn is built from the very commit that the workflow names, in a step that gets none of the inputs.
    - name: Build sn
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/build.sh"
    # An expression in `run` would become code, so inputs come only as variables.
    - name: Sign and verify
      id: run
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/run.sh"
      env:
        INPUT_PATHS: ${{ inputs.paths }}
        INPUT_KEY: ${{ inputs.key }}
        INPUT_PASSWORD: ${{ inputs.password }}
        INPUT_ADD: ${{ inputs.add }}
        INPUT_TOKEN: ${{ inputs.token }}
        INPUT_PUBLIC_KEY: ${{ inputs.public-key }}
        INPUT_LIKE: ${{ inputs.like }}
        INPUT_ALLOW: ${{ inputs.allow }}
        INPUT_EXCLUDE: ${{ inputs.exclude }}
        INPUT_REFERENCES: ${{ inputs.references }}
        INPUT_OWN: ${{ inputs.own }}
