# awk -f compare_output.awk SHOWN PRINTED: succeeds if a page shows what a command printed.
#
# A shown line "..." stands for any lines, and " ..." at the end of one for the rest of it. Blank lines and the widths of
# spaces do not count. Numbers may differ in their last digits, as they do between compilers.

BEGIN {
  NUMBER = "[0-9]+([.][0-9]+)?(e[-+]?[0-9]+)?"
  RELATIVE_TOLERANCE = 2e-5 # A table rounds to six digits, so that two roundings of one number differ by up to 1e-5.
}

# How far a printed number may be from this shown one: one unit in the last of four or more digits after the point.
function slack(shown, point) {
  point = index(shown, ".")
  if (!point) return 0
  if (shown ~ /e/ || length(shown) - point < 4) return RELATIVE_TOLERANCE * shown
  return RELATIVE_TOLERANCE * shown + 10 ^ (point - length(shown))
}

function same_line(shown, printed, words, number, difference) {
  while (match(shown, NUMBER)) {
    words = substr(shown, 1, RSTART - 1)
    number = substr(shown, RSTART, RLENGTH)
    shown = substr(shown, RSTART + RLENGTH)
    if (!match(printed, NUMBER) || substr(printed, 1, RSTART - 1) != words) return 0
    difference = substr(printed, RSTART, RLENGTH) - number
    if (difference > slack(number) || -difference > slack(number)) return 0
    printed = substr(printed, RSTART + RLENGTH)
  }
  if (sub(/ [.][.][.]$/, "", shown)) printed = substr(printed, 1, length(shown))
  return shown == printed
}

# Whether the shown lines from i on are the printed ones from j on.
function same_from(i, j) {
  if (i > furthest) furthest = i
  if (i > shown_count) return j > printed_count
  if (shown_lines[i] != "...")
    return j <= printed_count && same_line(shown_lines[i], printed_lines[j]) && same_from(i + 1, j + 1)
  for (; j <= printed_count + 1; j++)
    if (same_from(i + 1, j)) return 1
  return 0
}

NF {
  $1 = $1
  if (FILENAME == ARGV[1]) shown_lines[++shown_count] = $0
  else printed_lines[++printed_count] = $0
}

END {
  if (same_from(1, 1)) exit 0
  print(furthest > shown_count ? "More is printed than is shown." : "Not printed in its place: " shown_lines[furthest])
  exit 1
}
