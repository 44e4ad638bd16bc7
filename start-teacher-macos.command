#!/bin/sh
# Double-click to open the teacher's desk.
exec /bin/sh "$(dirname "$0")/start-macos.command" --teacher "$@"
