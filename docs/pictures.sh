#!/usr/bin/env bash
# Takes the manual's pictures from the real window. Needs xvfb, xdotool, imagemagick and Mesa.
set -euo pipefail
cd "$(dirname "$0")/.."

if [ -z "${ARCWRIGHT:-}" ]; then
  cargo build --release
  ARCWRIGHT=target/release/arcwright
fi
XDG_DATA_HOME=$(mktemp -d)
export XDG_DATA_HOME
trap 'kill $(jobs -p); wait; rm -rf "$XDG_DATA_HOME"' EXIT

Xvfb -displayfd 3 -screen 0 1400x880x24 -nolisten tcp 3>"$XDG_DATA_HOME/display" 2>/dev/null &
until [ -s "$XDG_DATA_HOME/display" ]; do sleep 0.1; done
DISPLAY=:$(cat "$XDG_DATA_HOME/display")
export DISPLAY
unset WAYLAND_DISPLAY

run() { xdotool key ctrl+k sleep 0.5 type "$1"; xdotool sleep 0.5 key Return sleep 1; }
click() { xdotool mousemove "$1" "$2" sleep 0.4 click 1 sleep 0.4 mousemove 100 800; }
take() { sleep 1; import -window root -strip -depth 8 "docs/$1.png"; }
# Each window starts afresh, so that none offers the unsaved work of the one before.
open() {
  if [ -n "${editor:-}" ]; then
    kill "$editor"
    wait "$editor" || true
  fi
  rm -rf "$XDG_DATA_HOME/arcwright"
  "$ARCWRIGHT" "$1" &
  editor=$!
  xdotool windowfocus --sync "$(xdotool search --sync --onlyvisible --name Arcwright)" sleep 3
  run "dark theme"
  xdotool mousemove 100 800
}

open examples/headstock.svg
take design
run "example cam with"
take steering
run "example twin hills"
click 660 470
take space
run "example swan"
run "go to biarc lab"
click 100 172
click 1270 458
take lab

open examples/sheet.json
take parts

open benches/drawings/traced.json
xdotool key F6
run "simplify"
xdotool mousemove 100 800 sleep 2
take shaping

lettering=$XDG_DATA_HOME/lettering.json
sed -E 's/"version": ?[0-9]/"version": 2, "machine": {"preset": "laser", "controller": "grbl", "feed": 3000}/' benches/drawings/lettering.json >"$lettering"
open "$lettering"
xdotool key F6 sleep 1
click 1190 351
click 1152 623
sleep 3
take speed
click 1190 351
xdotool key F9 sleep 3
click 1305 218
sleep 3
take result

program=$XDG_DATA_HOME/veneer.nc
"$ARCWRIGHT" fit examples/headstock.svg --kerf 3 --cut-z -6 --format gcode |
  sed '/^G2 X69.5 Y30.0 /a G1 X76 Y40' >"$program"
open examples/headstock.svg
run "inspect a toolpath"
xdotool key ctrl+a type "$program"
xdotool sleep 0.5 key Return sleep 3
click 1330 154
xdotool key ctrl+a type 3
xdotool key Return sleep 3 key n sleep 1
take inspect
