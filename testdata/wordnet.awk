# Makes a table of WordNet's nouns: each with its first parent, its category, and the words that define it.
# Give it data.noun twice, since a parent may come after its child.
BEGIN {
  OFS = "\t"
  print "noun", "parent", "category", "words"
  split("top act animal artifact attribute body cognition communication event feeling food group location motive " \
        "object person phenomenon plant possession process quantity relation shape state substance time", categories)
}
/^ / { next }
NR == FNR { names[$1] = $5 "." $1; next }
{
  parent = match($0, / @i? [0-9]+/) ? names[substr($0, RSTART + RLENGTH - 8, 8)] : ""
  words = tolower(substr($0, index($0, "| ")))
  gsub(/[^a-z]+/, " ", words)
  print names[$1], parent, categories[$2 - 2], words
}
