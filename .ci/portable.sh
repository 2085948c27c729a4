#!/usr/bin/env bash
# Checks that builds for different platforms agree. POLYDISC is the command, with any emulator.
#   .ci/portable.sh save FOLDER POLYDISC...   saves files, and what some commands print
#   .ci/portable.sh open FOLDER POLYDISC...   must get the same from that folder's files
set -euo pipefail
data=$(cd "$(dirname "${BASH_SOURCE[0]}")/../testdata" && pwd)
action=$1
mkdir -p "$2"
cd "$2"
shift 2

# The meaning of `alpha` rests on FLINT's table of Conway polynomials. These fields are in it, at its
# edges, and past it.
fields=(Q_4 Q_243 'F_4611686018427387904((t))' Q_10201 Q_4293001441 Q_12097140169 Q_12103740289 Q_1000006000009)

if [[ $action == save ]]; then
  printf '%s\n' x,y 1,alpha alpha,alpha^5 alpha^2+1,3 2,alpha^70 >extension.csv
  "$@" embed "$data/apes.nwk" --field 'F_4((t^(1/2)))' -o embedding.json
  "$@" classify "$data/parity.csv" --field Q_2 --target "$(head -n 1 "$data/parity.csv" | cut -d, -f2)" -o discs.json
  for field in "${fields[@]}"; do "$@" regress --field "$field" extension.csv --target y -o "$field.json"; done
  "$@" experiment solving --samples 1 -o experiment.json
fi >/dev/null

# Products of small factors, so that the order in which a search takes factors shows in what it prints.
# The numbers come from a fixed recurrence, since RANDOM differs between versions of bash.
small_problems() {
  local state=1 k term factor name text primes=(2 3 5 7 11 101)
  draw() { ((state = (state * 1103515245 + 12345) % 2147483648, drawn = state / 65536 % $1, 1)); }
  for ((k = 0; k < 150; k++)); do
    text=0
    for ((term = 0; term < 3; term++)); do
      text+=' + |1'
      for ((factor = 0; factor < 2; factor++)); do
        draw 19 && text+="*($((drawn - 9))"
        for name in x y 'x*y'; do draw 7 && text+=" + $((drawn - 3))*$name"; done
        text+=')'
      done
      draw 3 && text+=" + $((drawn * primes[k % 6]))|"
    done
    "$@" minimize --field "Q_${primes[k % 6]}" --node-limit 2000 "$text"
  done
}

answers() {
  small_problems "$@"
  "$@" discs embedding.json
  "$@" distance embedding.json human gibbon
  "$@" predict discs.json "$data/parity.csv"
  "$@" predict "$data/model-v2-trait.json" "$data/lifespans.csv" --interval 0.9
  "$@" embed "$data/pets.csv" --dimension 2 -o -
  for field in "${fields[@]}"; do "$@" predict "$field.json" extension.csv; done
  "$@" experiment merge experiment.json
  # A seed gives one search everywhere, also where floating point steers it, and past its range.
  for method in best-first gradient doo mcts dag-mcts hoo; do
    "$@" minimize --field Q_7 'sigmoid(|x^2 - 2| - 1/2) + tanh(|x*y - 3|)' --method "$method" --steps 40
    "$@" minimize --field Q_3 '|x - 5|^400 * exp(|y - 7|)' --method "$method" --steps 60
    "$@" minimize --field 'F_3((t))' '|x^2 - 1 - t| + 2*|x + y|^(1/2)' --method "$method"
  done
  "$@" minimize --field Q_3 '|x*y + z^2 - 4| + |x^2 - y*z + 2| + |x*z + y^2 - 8| + |x + y*z - 1| + |x*y - z - 5|^(1/2)'
}

if [[ $action == save ]]; then answers "$@" >answers.txt; else diff answers.txt <(answers "$@"); fi
