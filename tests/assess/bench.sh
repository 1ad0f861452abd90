#!/usr/bin/env bash
# Prints how close and how fast `ahpack assess` is.
# Usage: bench.sh AHPACK [FOLDER], where FOLDER holds the public sets that docs/policies.md names.
set -euo pipefail
ahpack=$1
data=${2:-}

# Prints the CSV of one run, with the seconds of the whole command as a last column.
timed() {
  local start=${EPOCHREALTIME/[.,]/} table
  table=$("$ahpack" assess --format csv "$@" 2>/dev/null)
  tr -d '\r' <<<"$table" | sed "1s/\$/,micros/; 1!s/\$/,$((${EPOCHREALTIME/[.,]/} - start))/"
}

# row NAME TARGET sums the runs on standard input. TARGET is "bin", "0.1%" or empty.
row() {
  awk -F, -v name="$1" -v target="$2" '
    $NF == "micros" { for (i = 1; i <= NF; i++) column[$i] = i; next }
    {
      low = $column["optimum_at_least"]; high = $column["optimum_at_most"]
      count++; lows += low; highs += high; closed += high == low; near += high - low <= 1
      if ((high - low) / low > widest) widest = (high - low) / low
      if ($NF > slowest) slowest = $NF
    }
    END {
      met = slowest < 5e6 && (target == "bin" ? near >= 0.95 * count : widest <= 0.001)
      goal = target == "bin" ? "95% within a bin" : "≤ 0.1%"
      printf "| %s | %d | %d | %d | %d | %d | %.4f%% | %.2f s | %s |\n", name, count, lows, highs,
        closed, near, 100 * widest, slowest / 1e6,
        target == "" ? "" : goal ", < 5 s" (met ? "" : ", **missed**")
    }'
}

# public NAME TARGET PATTERN [FLAG...] assesses each file in the folder whose path matches.
public() {
  local file files=()
  mapfile -t files < <(find "$data" -type f -path "*/$3" | sort)
  ((${#files[@]} > 0)) || return 0
  for file in "${files[@]}"; do timed "$file" "${@:4}"; done | row "$1" "$2"
}

# made NAME CAPACITY COPIES assesses COPIES of each size on standard input.
made() {
  sed "s/\$/ $3/" | timed - --input-format histogram --capacity "$2" | row "$1" ""
}

echo
echo "| Input | Instances | At least | At most | Equal | Within a bin | Widest gap | Slowest file | Target |"
echo "| --- | --- | --- | --- | --- | --- | --- | --- | --- |"
if [[ -n $data ]]; then
  public "OR-Library" bin "binpack?.txt"
  public "Weibull, FunSearch" 0.1% "test_?.txt"
  public "Weibull, EoH" 0.1% "eoh-weibull-*.txt"
  public "Azure LLM prompts" 0.1% AzureLLMInferenceTrace_conv.csv --column ContextTokens --capacity 16384
  public "BERT SQuAD" 0.1% bert-squad.txt
  public "BERT Wikipedia" 0.1% bert-wikipedia.txt
  public "BERT Wikipedia, 3 to a bin" "" bert-wikipedia.txt --max-items-per-bin 3 --policy best-fit
  public "arXiv tokens" "" arxiv-tokens.txt
fi
seq 26 33 | made "3,000 from 26 to 33 of 100" 100 375
seq 200001 700000 | made "500,000 distinct, from 1/5 to 7/10" 1000000 1
