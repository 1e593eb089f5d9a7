#!/usr/bin/env bash
set -euo pipefail
cd "$GITHUB_ACTION_PATH/../.."

if ! node --eval 'process.exit(process.features.require_module ? 0 : 1)'; then
  echo "::error title=sn::This action needs Node 20.19, or 22.12 or later. Put actions/setup-node before it."
  exit 1
fi
# A job that uses the action twice builds once.
[ ! -f dist/cli/main.js ] || exit 0
npm ci --include=dev --ignore-scripts --no-audit --no-fund
npm run --silent build
