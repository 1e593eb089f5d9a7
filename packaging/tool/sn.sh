#!/bin/sh
# `dotnet tool install` links to this file. `command -p` finds readlink whatever the PATH is.
self=$0
while [ -L "$self" ]; do
  target=$(command -p readlink -- "$self")
  case $target in /*) self=$target ;; *) self=${self%/*}/$target ;; esac
done
exec "${self%/*}/node" "${self%/*}/bin/sn.cjs" "$@"
