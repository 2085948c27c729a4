# Makes an objective from WordNet's data.noun. Each noun is an unknown, named by its offset in the file.
# It pays 1 for leaving the number of its category, and 2/3 for differing from its first parent.
/^ / { next }
{
  printf "%s|x%s - %d|", (nouns++ ? "+ " : ""), $1, $2
  if (match($0, / @i? [0-9]+/)) printf " + 2/3*|x%s - x%s|", $1, substr($0, RSTART + RLENGTH - 8, 8)
  print ""
}
