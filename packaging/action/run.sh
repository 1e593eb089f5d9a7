#!/usr/bin/env bash
# For bash 3.2 too, which is that of macOS.
set -euo pipefail

fail() {
  echo "::error title=sn::$1"
  exit 2
}

# Adds PREFIX and the line to `words`, for each line of TEXT that is not blank.
add_each() {
  local line
  while IFS=$' \t\r' read -r line; do
    [ -z "$line" ] || words+=("$1$line")
  done <<<"$2"
}

add_switch() {
  case $2 in
    true | True | TRUE) words+=("--$1") ;;
    false | False | FALSE | "") ;;
    *) fail "The input $1 must be true or false." ;;
  esac
}

# After `--`, no path can pass for an option.
common() {
  words+=(--format=github "--summary=$GITHUB_STEP_SUMMARY")
  add_each --exclude= "$INPUT_EXCLUDE"
  words+=(--)
  add_each "" "$INPUT_PATHS"
}

sn() {
  node "$GITHUB_ACTION_PATH/../../bin/sn.cjs" "$@" </dev/null
}

[[ $INPUT_PATHS = *[![:space:]]* ]] || fail "The input paths is empty. Name the files, folders or packages."

words=(sign --key=env:INPUT_KEY)
add_switch add "$INPUT_ADD"
common
sign=("${words[@]}")

words=(verify)
add_each --token= "$INPUT_TOKEN"
add_each --key= "$INPUT_PUBLIC_KEY"
add_each --like= "$INPUT_LIKE"
add_each --allow= "$INPUT_ALLOW"
add_switch references "$INPUT_REFERENCES"
add_switch own "$INPUT_OWN"
common

[ -z "$INPUT_PASSWORD" ] || export SN_PASSWORD=$INPUT_PASSWORD
echo signed=false >>"$GITHUB_OUTPUT"
if [[ $INPUT_KEY = *[![:space:]]* ]]; then
  sn "${sign[@]}"
  echo signed=true >>"$GITHUB_OUTPUT"
else
  echo "There is no key, as in a fork, so nothing is signed."
fi
sn "${words[@]}"
