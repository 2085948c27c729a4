# Marks a header's plain comments as documentation, so that they need no markup of Doxygen's.

function escaped(text) {
  gsub(/[\\@&$#<>%]/, "\\\\&", text)
  return text
}

# An indented part of a comment is an example or a formula.
function set_example(on) {
  if (on != example) comment = comment (on ? "\\verbatim\n" : "\\endverbatim\n")
  example = on
}

# A comment speaks of all the declarations below it, up to a blank line. Doxygen calls that a group.
function flush(  grouped) {
  set_example(0)
  grouped = comment != "" && declarations > 1 && code !~ /[{:]\n|(^|\n) *}/
  if (grouped) print "///@{"
  if (comment != "") printf "/** %s\n%s*/\n", (code == "" && !seen_guard ? "\\file" : ""), comment
  printf "%s%s", code, (grouped ? "///@}\n" : "")
  comment = code = ""
  declarations = 0
}

/^ *\/\// {
  if (code != "") flush()
  sub(/^ *\/\//, "")
  gsub(/\*\//, "* /")
  if ($0 != "") set_example($0 ~ /^   /)
  comment = comment (example ? $0 : escaped($0)) "\n"
  next
}

/^$/ { flush(); print; next }
/^#ifndef/ { seen_guard = 1; print "/** \\file */" }

{
  declarations += $0 ~ /[;}]$/
  at = index($0, "  // ")
  if (at > 0 && $0 !~ /^[#}]/) $0 = substr($0, 1, at) "///<" escaped(substr($0, at + 4))
  code = code $0 "\n"
}

END { flush() }
