#!/usr/bin/env bash
# Runs an X server that is black, never blanks and has no cursor, and switches on each monitor that
# is plugged in later, as a desktop would. Its arguments go to Xorg.
set -euo pipefail
export DISPLAY=:7 XAUTHORITY=$RUNTIME_DIRECTORY/authority
: >"$XAUTHORITY"
xauth add $DISPLAY . "$(mcookie)"

# Prints the first output that is connected but dark, and the right edge of those that are lit.
dark_output() {
    xrandr --current --screen "$1" | awk '
        match($0, /[0-9]+x[0-9]+\+[0-9]+/) && /connected/ {
            split(substr($0, RSTART, RLENGTH), number, /[x+]/)
            if (number[1] + number[3] > edge) edge = number[1] + number[3]
            next
        }
        / connected/ && !dark { dark = $1 }
        END { if (dark) print dark, edge + 0 }'
}

light_monitors() {
    while sleep 1; do
        for ((screen = 0; screen < 16; screen++)); do
            found=$(dark_output $screen 2>/dev/null) || break
            [ -z "$found" ] || xrandr --screen $screen --output "${found% *}" --auto --pos "${found#* }x0" || true
        done
    done
}

light_monitors &
exec /usr/lib/xorg/Xorg $DISPLAY vt7 -keeptty -auth "$XAUTHORITY" -nolisten tcp -noreset -nocursor -br -s 0 -dpms \
    -logfile "$RUNTIME_DIRECTORY/log" "$@"
