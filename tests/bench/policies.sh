#!/usr/bin/env bash
# Prints the table of policies against data sets.
# Usage: policies.sh AHPACK [FOLDER], where FOLDER holds the public sets that docs/policies.md names.
set -euo pipefail
ahpack=$1
data=${2:-}

# Sums the CSV of one or more comparisons into a row.
row() {
  awk -F, -v name="$1" -v policies="ah guarded-best-fit guarded-sum-of-squares best-fit first-fit next-fit harmonic" '
    $1 != "policy" { bins[$1] += $2; if ($1 == "ah") bound += $3 }
    END {
      printf "| %s | %d |", name, bound
      count = split(policies, order, " ")
      for (i = 1; i <= count; i++) {
        used = bins[order[i]]
        if (used == "") printf " |"
        else printf " %d (%.2f%%) |", used, 100 * (used - bound) / bound
      }
      print ""
    }'
}

compare() { "$ahpack" compare --format csv "$@" 2>/dev/null; }

# public NAME PATTERN [FLAG...] packs each file in the folder that matches.
public() {
  local name=$1 file files=()
  mapfile -t files < <(find "$data" -type f -name "$2" | sort)
  shift 2
  ((${#files[@]} > 0)) || return 0
  for file in "${files[@]}"; do compare "$file" "$@"; done | row "$name"
}

# made NAME CAPACITY COPIES FLAG... packs COPIES of each size on standard input.
made() {
  sed "s/\$/ $3/" | compare - --input-format histogram --capacity "$2" "${@:4}" | row "$1"
}

hostile() {
  local denominator
  for denominator in "$@"; do echo $((16384 / denominator + 1)); done |
    made "Hostile: 20,000 each just above $(printf '1/%s, ' "$@" | sed 's/, $//')" 16384 20000
}

echo
echo "| Input | Lower bound | ah | guarded-best-fit | guarded-sum-of-squares | best-fit | first-fit | next-fit | harmonic |"
echo "| --- | --- | --- | --- | --- | --- | --- | --- | --- |"
if [[ -n $data ]]; then
  for number in 1 2 3 4 5; do public "OR-Library binpack$number" "binpack$number.txt"; done
  public "Weibull 5k" "test_?.txt"
  public "Azure LLM prompts" AzureLLMInferenceTrace_conv.csv --column ContextTokens --capacity 16384
  public "Alibaba pods, CPU" openb_pod_list_default.csv --column cpu_milli --capacity 128000
  public "BERT SQuAD, shuffled" bert-squad.txt --shuffle 1
  public "BERT Wikipedia, shuffled" bert-wikipedia.txt --shuffle 1
fi
seq 1000 | made "100,000 uniform" 1000 100 --shuffle 1
seq 1000 | made "100,000 uniform up to 1/10" 10000 100 --shuffle 1
hostile 7 3 2
hostile 43 7 3 2
hostile 43 40 37 11 3 2
